using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Estimation.FromMoments;
using ClusterInference.Guards;
using static ClusterInference.Database.SqlText;

namespace ClusterInference.Database;

/// <summary>Fetches the levels of a formula's categories, and writes each column of the model in SQL.</summary>
internal sealed class SqlLevels(Session session, FittedRows rows) : IFactorLevels
{
    /// <summary>The most regressors and instruments. The sums that each query needs of every one must fit into a SELECT.</summary>
    public const int MostColumns = 150;

    private readonly Dictionary<string, (Column Values, Partition Levels)> found = [];

    public Partition? Levels(Expression factor)
    {
        if (!rows.IsCategorical(factor))
            return null;
        if (!found.ContainsKey(factor.Code) && Fetch(factor) is var values)
        {
            found[factor.Code] = (values, values.AsCategories(null));
            RefuseStrayWords(factor, found[factor.Code].Levels);
            rows.Warnings.AddRange(found[factor.Code].Levels.IdWarnings);
        }

        return found[factor.Code].Levels;
    }

    public double? NumberOf(Expression factor, Partition levels, int level) =>
        found[factor.Code].Values is { Kind: ColumnKind.Number } values ? values.AsNumbers()[levels.Members[level][0]] : null;

    public double AsStored(Expression factor, double number) => found[factor.Code].Values.Precision.Round(number);

    public void CheckSize(double columns, string term)
    {
        if (columns > MostColumns)
            throw TooWide(term);
        MomentModel.CheckSize(rows.ClusterCount, columns + 1);
    }

    public InvalidInputException Refusal(FormattableString cause) => rows.Refusal(cause);

    /// <summary>A column's value in a row that is used.</summary>
    public string Sql(TermColumn column) =>
        string.Join(
            " * ",
            column.Parts.Select(part => part.Level is { } level ? Dummy(part.Factor, level) : rows.Translator.Numeric(part.Factor).Plain)
        );

    private static InvalidInputException TooWide(string term) =>
        Guard.Invalid(
            $"With '{Guard.Shorten(term)}' the model has more than {MostColumns} columns, the limit for a fit in a database. Absorb a category by writing it after '|', if each of its levels lies in one cluster. Otherwise fit on the rows in memory."
        );

    /// <summary>A word such as NA makes a loader store numbers as text, which would then become dummies.</summary>
    private void RefuseStrayWords(Expression factor, Partition levels)
    {
        string[] words = [.. levels.Labels.Where(label => !MisreadTerms.IsNumber(label))];
        if (!Evaluator.AsksForCategories(factor) && words.Length > 0 && 2 * words.Length < levels.ClusterCount)
            throw Guard.Invalid(
                $"'{Guard.Shorten(factor.Text)}' looks like numbers, but the database stores it as text and it also holds {Guard.List(words, 6)}. For dummies, write C({Guard.Shorten(factor.Code)}). For a number, those words must become NULL. {CastAdvice(factor)}"
            );
    }

    private string CastAdvice(Expression factor) => session.Dialect.CastAdvice(Name(Guard.Shorten(factor.Text)));

    private string Dummy(Expression factor, int level)
    {
        (Column values, Partition levels) = found[factor.Code];
        int at = levels.Members[level][0];
        string value = values.Kind == ColumnKind.Text ? session.Dialect.Text(values.TextAt(at)!) : Number(values.AsNumbers()[at]);
        return Indicator($"{rows.Translator.Translate(factor).Level} = {value}");
    }

    private Column Fetch(Expression factor)
    {
        SqlValue value = rows.Translator.Translate(factor);

        // Some engines refuse to group by a constant, so the value is named first.
        string named = $"SELECT {rows.Cluster.Key} AS g, {value.Level} AS v FROM {session.Source} WHERE {rows.Where}";
        List<object?[]> levels = session.Rows(
            $"SELECT v FROM (SELECT g, v FROM ({named}) AS used GROUP BY g, v) AS cells GROUP BY v",
            MostColumns + 1
        );
        if (levels.Count > MostColumns + 1)
        {
            bool areNumbers = 2 * levels.Count(row => row[0] is string text && MisreadTerms.IsNumber(text)) > levels.Count;
            throw areNumbers && !Evaluator.AsksForCategories(factor)
                ? Guard.Invalid(
                    $"'{Guard.Shorten(factor.Text)}' looks like numbers, but the database stores it as text. {CastAdvice(factor)}"
                )
                : TooWide(factor.Text);
        }

        string name = Evaluator.CategoriesIn(factor)?.Arguments[0].Text ?? factor.Text;
        Column column =
            value.Kind == ColumnKind.Text
                ? SqlColumns.ToColumn(name, [.. levels.Select(row => row[0])])
                : new Column(name, value.Kind, [.. levels.Select(row => Session.Number(row[0]))], null)
                {
                    Precision = value.IsSingle ? Precision.Single : Precision.Double,
                };
        if (!column.IsComplete)
            throw Guard.Invalid(
                $"'{Guard.Shorten(factor.Text)}' has a level of nothing but blanks, which counts as missing. Make it NULL in a query."
            );
        return column.Kind == ColumnKind.Number && column.AsNumbers().Any(number => Math.Abs(number) >= Column.FirstInexactWhole)
            ? throw Guard.Invalid(
                $"'{Guard.Shorten(factor.Text)}' has levels of 2^53 and above, which would merge as numbers. Cast it to text in a query."
            )
            : column;
    }
}
