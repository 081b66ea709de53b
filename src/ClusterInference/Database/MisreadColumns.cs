using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Guards;
using ClusterInference.Results;

namespace ClusterInference.Database;

/// <summary>
/// Finds the columns whose values do not suit what a formula does with them. Each check adds its counts to a census at once, and reads
/// them only when its warnings are listed, so all share one pass.
/// </summary>
internal static class MisreadColumns
{
    /// <summary>Each text that something was compared with but never equals.</summary>
    public static IEnumerable<InferenceWarning> AbsentTexts(SqlTranslator translator, Census census)
    {
        (string Operand, string Literal, Lazy<double> Matches)[] asked =
        [
            .. translator.TextsSought.Select(sought => (sought.Key.Operand, sought.Key.Literal, census.Count(sought.Value))),
        ];
        return asked
            .Where(text => text.Matches.Value == 0)
            .Select(text =>
                InferenceWarning.Of(
                    WarningKind.MisreadTerm,
                    $"'{Guard.Shorten(text.Operand)}' is never {Guard.Shorten(text.Literal)}, so that comparison picks out no row. Text must match exactly."
                )
            );
    }

    /// <summary>In memory, whole numbers from 2^53 up are ids and become dummies.</summary>
    public static IEnumerable<InferenceWarning> LongIds(Formula formula, SqlTranslator translator, Census census)
    {
        string least = SqlText.Number(Column.FirstInexactWhole);
        (Variable Regressor, Lazy<double> LongRows)[] asked =
        [
            .. from regressor in formula.ColumnTerms.Skip(1).SelectMany(term => term).OfType<Variable>().Distinct()
            let value = translator.Translate(regressor)
            where value.Exact is not null
            select (regressor, census.Count($"ABS({value.Sql}) >= {least}")),
        ];
        return asked
            .Where(column => column.LongRows.Value > 0)
            .Select(column =>
                InferenceWarning.Of(
                    WarningKind.MisreadTerm,
                    $"'{Guard.Shorten(column.Regressor.Text)}' has whole numbers from 2^53 up, which are usually ids, but it entered as one rounded number. Write I(1 * {Guard.Shorten(column.Regressor.Code)}) if that is meant. For dummies, cast it to text in a query and put C() around it."
                )
            );
    }
}
