using System.Text.RegularExpressions;
using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Estimation;
using ClusterInference.Guards;

namespace ClusterInference.Reports.Journal;

/// <summary>Turns the names of terms into words for a reader, with the caller's own labels wherever a name has one.</summary>
internal sealed partial class Labels
{
    private readonly Dictionary<string, string> own = [];

    /// <summary>A label for a name that no model has is a slip, and is refused.</summary>
    public Labels(TableDesign design)
    {
        static IEnumerable<string> Parts(Lineage lineage) => lineage.Factors.SelectMany(factor => factor.Nodes).Select(node => node.Text);
        static IEnumerable<string> Names(RegressionFit fit) =>
            from column in (NamedVector[])[fit.Model.Terms.Outcome, .. fit.Model.Terms.Regressors, .. fit.Model.Terms.Instruments]
            from name in Parts(column.Lineage).Concat(TermNames.Factors(column.Name)).Append(column.Name)
            select name;
        string[] known =
        [
            .. design.Estimates,
            .. design.Columns.SelectMany(column =>
                Names(column.Fit)
                    .Concat(column.Fit.Model.Terms.Effects.Select(effect => effect.Name))
                    .Concat(column.Fit.Sample.Data.ColumnNames)
            ),
        ];
        known = [.. known.Distinct()];
        foreach ((string name, string label) in design.Labels)
        {
            int index = TermNames.Find(known, name, "name");
            own[
                index >= 0
                    ? TermNames.Key(known[index])
                    : throw Guard.Invalid(
                        $"'{Guard.Shorten(name)}' is to be renamed, but no model has such a coefficient or variable. Use one of {Guard.List(known, 30)}."
                    )
            ] = label;
        }
    }

    /// <summary>The variable and the level of a dummy such as C(k)[2]; null for any other factor.</summary>
    public static (string Variable, string Level)? AsDummy(string factor) =>
        Dummy().Match(factor) is { Success: true } match ? (match.Groups["variable"].Value, match.Groups["level"].Value) : null;

    public string Of(string name)
    {
        if (own.TryGetValue(TermNames.Key(name), out string? label))
            return label;
        if (name == Terms.Intercept)
            return "Constant";
        if (TermNames.Factors(name).ToArray() is [_, _, ..] factors)
            return string.Join(" × ", factors.Select(Within));
        if (AsDummy(name) is var (variable, level))
            return $"{Within(variable)} = {(level.StartsWith('-') ? "−" + level[1..] : level)}";
        if (OneCall().Match(name) is not { Success: true } call)
            return name.EndsWith("^2", StringComparison.Ordinal) && TokenReader.IsPlainName(name[..^2])
                ? Of(name[..^2]) + "²"
                : InExpression(name);

        string[] arguments = [.. TermNames.Factors(call.Groups[2].Value, ',').Select(argument => argument.Trim())];
        return (call.Groups[1].Value, arguments) switch
        {
            ("I" or "C" or "i" or "factor" or "as.factor", [var only]) => Of(only),
            ("lag" or "l" or "lead" or "f", [var series, "0"]) => Of(series),
            ("lag" or "l", [var series, .. var periods]) => $"{Within(series)} (t − {periods.FirstOrDefault("1")})",
            ("lead" or "f", [var series, .. var periods]) => $"{Within(series)} (t + {periods.FirstOrDefault("1")})",
            ("diff" or "d", [var only]) => "Δ " + Within(only),
            ("scale", [var only]) => Within(only) + " (standardised)",
            (var function, _) => $"{function}({string.Join(", ", arguments.Select(Of))})",
        };
    }

    /// <summary>The variables that an effect crosses.</summary>
    public string[] OfEffect(Effect effect) =>
        own.TryGetValue(TermNames.Key(effect.Name), out string? label)
            ? [label]
            : [.. effect.Lineage.Factors.Select(factor => Of(factor.Text))];

    /// <summary>A term within another, in brackets if it is arithmetic without a label of its own.</summary>
    private string Within(string name) =>
        !own.ContainsKey(TermNames.Key(name)) && Arithmetic().IsMatch(name) && Of(name) is not [.., '²'] ? $"({Of(name)})" : Of(name);

    private string InExpression(string text) => Word().Replace(text, word => own.GetValueOrDefault(word.Value, word.Value));

    [GeneratedRegex(@"^(I\(.*|[^(\[]*)[-+*/^<>=&|]")]
    private static partial Regex Arithmetic();

    // Quoted text, which is passed over, or a name that is not a function's.
    [GeneratedRegex(
        """
            "[^"]*"|'[^']*'|(?>[\p{L}_][\w.]*)(?!\()
            """
    )]
    private static partial Regex Word();

    [GeneratedRegex(@"^(?<variable>[^\[]+)\[(?<level>.*)\]$")]
    private static partial Regex Dummy();

    // A function whose opening bracket is closed by the last one.
    [GeneratedRegex(@"^([\w.]+)\(((?>[^()]+|\((?<open>)|\)(?<-open>))*?(?(open)(?!)))\)$")]
    private static partial Regex OneCall();
}
