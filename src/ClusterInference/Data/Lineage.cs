using ClusterInference.Data.Formulas;

namespace ClusterInference.Data;

/// <summary>What a term of a model is built from, so that a method can tell which terms share a variable.</summary>
/// <param name="Factors">The expressions that the term multiplies, such as <c>log(w)</c> and <c>C(k)</c>.</param>
/// <param name="Sources">Every column of the data that they read.</param>
internal sealed record Lineage(string[] Factors, Source[] Sources)
{
    public static Lineage None { get; } = new([], []);

    public IEnumerable<string> Columns => Sources.Select(source => source.Column).Distinct();

    public static Lineage Of(Expression[] term) =>
        new([.. term.Select(factor => factor.Text)], [.. term.SelectMany(factor => Read(factor, 0)).Distinct()]);

    private static IEnumerable<Source> Read(Expression expression, double lag) =>
        expression switch
        {
            Variable variable => [new Source(variable.Name, lag)],
            Call { Function: "lag" or "l" } call => Read(call.Arguments[0], lag + Periods(call)),
            Call { Function: "lead" or "f" } call => Read(call.Arguments[0], lag - Periods(call)),
            Call call => call.Arguments.SelectMany(argument => Read(argument, lag)),
            _ => [],
        };

    private static double Periods(Call shift) => shift.Arguments is [_, Constant given] ? given.Value : 1;
}

/// <summary>A column of the data, read some periods back. A lead is a negative lag.</summary>
internal readonly record struct Source(string Column, double Lag);
