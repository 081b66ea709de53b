using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Data.Formulas;

/// <summary>Finds the rows in which a condition holds.</summary>
internal static class RowFilter
{
    private const string Example = "Write it like year >= 1985 & state != \"Texas\" & !missing(wage)";

    public static (int[] Rows, InferenceWarning[] Warnings) Apply(Dataset data, string text)
    {
        Expression condition = ExpressionParser.Parse(new TokenReader(text, "condition", Example), data.KnownNames);
        if (condition.Nodes.FirstOrDefault(node => node is Call { IsChain: true }) is { } chain)
            throw Guard.Invalid(
                $"'{Guard.Shorten(chain.Text)}' is not a range: it would compare the 0 or 1 of its first comparison with the last value. Write a range as a < x & x < b."
            );
        var evaluator = new Evaluator(data, null);
        double[] truth = evaluator.Truth(condition);
        if (Array.FindIndex(truth, double.IsInfinity) is >= 0 and int undefined)
            throw Guard.Invalid(
                $"The condition '{Guard.Shorten(text)}' is undefined in row {data.RowNumber(undefined)}, as with the log of zero or a division by zero. Guard that part, as in x > 0 & log(x) < 3."
            );

        List<InferenceWarning> warnings = [.. evaluator.Warnings([condition])];
        if (truth.Count(double.IsNaN) is > 0 and int unknown)
            warnings.Add(
                new RowLoss(unknown, "for a missing value in the sample's condition").Note(
                    $"{unknown:N0} of {data.RowCount:N0} rows were dropped because a value in the condition '{Guard.Shorten(text)}' is missing."
                )
            );
        int[] rows = Array.FindAll(Vectors.Indices(truth.Length), row => truth[row] == 1);
        return rows.Length > 0
            ? (rows, [.. warnings])
            : throw Guard.Invalid(
                $"The condition '{Guard.Shorten(text)}' holds in none of the {data.RowCount:N0} rows. {InferenceWarning.Joined(warnings, "Check it against the columns' values.")}"
            );
    }
}
