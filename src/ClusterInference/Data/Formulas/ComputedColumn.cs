using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Data.Formulas;

/// <summary>Adds a column that an expression computes.</summary>
internal static class ComputedColumn
{
    private const string Example = "Write it like log(price / area) or year >= 1985 & state == \"Texas\"";

    public static Dataset Add(Dataset data, string name, string text) => Add(data, name, Parse(text, data.KnownNames), null);

    public static Expression Parse(string text, IReadOnlyList<string> columns) =>
        ExpressionParser.Parse(new TokenReader(text, "expression", Example), columns);

    private static Dataset Add(Dataset data, string name, Expression expression, int[]? rowsInUse)
    {
        if (Evaluator.AsksForCategories(expression))
            throw Guard.Invalid(
                $"A column cannot remember that it is a category, so '{Guard.Shorten(name)}' would enter a model as one number. Write {Guard.Shorten(expression.Code)} in the formula itself."
            );
        var evaluator = new Evaluator(data, null);
        evaluator.UseRows(rowsInUse);
        Dataset extended = data.With(evaluator.Evaluate(expression).Named(name));
        InferenceWarning[] warnings = [.. evaluator.Warnings([expression]), .. MisreadTerms.Chains([expression])];
        return new Dataset(extended, extended.Columns)
        {
            Warnings = [.. data.Warnings.Union(warnings)],
            Unfiltered = BeforeFilter(data, name, expression, rowsInUse) ?? extended.Unfiltered,
        };
    }

    /// <summary>The rows that a filter took out get values too, for a later lag. If they cannot, the column is missing there.</summary>
    private static Unfiltered? BeforeFilter(Dataset data, string name, Expression expression, int[]? rowsInUse)
    {
        try
        {
            return data.Unfiltered is { } whole
                ? whole with
                {
                    Table = Add(whole.Table, name, expression, Vectors.Gather(whole.Rows, rowsInUse)),
                }
                : null;
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }
}
