using ClusterInference.Data.Formulas;

namespace ClusterInference.Data;

/// <summary>What a term of a model is built from, so that a method can tell which terms share a variable.</summary>
/// <param name="Factors">The expressions that the term multiplies, such as <c>log(w)</c> and <c>C(k)</c>.</param>
/// <param name="Sources">Every column of the data that they read.</param>
internal sealed record Lineage(Expression[] Factors, Source[] Sources)
{
    public static Lineage None { get; } = new([], []);

    public IEnumerable<string> Columns => Sources.Select(source => source.Column).Distinct();

    /// <summary>Whether this term reads all that another does, at the same lags.</summary>
    public bool Contains(Lineage other) => other.Sources.Length > 0 && !other.Sources.Except(Sources).Any();

    public static Lineage Of(Expression[] term) => new(term, [.. term.SelectMany(factor => Read(factor, 0)).Distinct()]);

    private static IEnumerable<Source> Read(Expression expression, double lag) =>
        expression switch
        {
            Variable variable => [new Source(variable.Name, lag)],
            Call { IsShift: true } call => Read(call.Arguments[0], lag + call.Lag),
            Call call => call.Arguments.SelectMany(argument => Read(argument, lag)),
            _ => [],
        };
}

/// <summary>A column of the data, read some periods back. A lead is a negative lag.</summary>
internal readonly record struct Source(string Column, double Lag);
