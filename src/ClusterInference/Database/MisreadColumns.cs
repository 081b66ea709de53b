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
    // The census tests every row against each text, so more than this many get a pass of their own.
    private const int MostTextsInCensus = 8;

    /// <summary>Each text that something was compared with but never equals.</summary>
    public static IEnumerable<InferenceWarning> AbsentTexts(Session session, SqlTranslator translator, Census census, string clusterKey)
    {
        IEnumerable<Literal> Absent(string operand, Literal[] texts)
        {
            string[] quoted = Array.ConvertAll(texts, text => session.Dialect.Text(text.Value));
            if (texts.Length <= MostTextsInCensus)
            {
                Lazy<double>[] matches = Array.ConvertAll(quoted, text => census.Count($"{operand} = {text}"));
                return texts.Where((_, at) => matches[at].Value == 0);
            }

            var found = new Lazy<HashSet<long>>(() => PlacesFound(session, clusterKey, operand, quoted));
            return texts.Where((_, at) => !found.Value.Contains(at));
        }

        (string Operand, IEnumerable<Literal> Texts)[] asked =
        [
            .. translator.Comparisons.TextsSought.Select(sought => (sought.Key, Absent(sought.Value.Sql, [.. sought.Value.Texts]))),
        ];
        return from sought in asked
            from text in sought.Texts
            select InferenceWarning.Of(
                WarningKind.MisreadTerm,
                $"'{Guard.Shorten(sought.Operand)}' is never {Guard.Shorten(text.Code)}, so that comparison picks out no row. Text must match exactly."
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

    /// <summary>The places of those texts that an operand has. The engine matches them, since it knows the collation.</summary>
    private static HashSet<long> PlacesFound(Session session, string clusterKey, string operand, string[] texts)
    {
        string listed = $"SELECT {clusterKey} AS g, {operand} AS v FROM {session.Source} WHERE {session.Dialect.IsAmong(operand, texts)}",
            distinct = $"SELECT v FROM (SELECT g, v FROM ({listed}) AS listed GROUP BY g, v) AS cells GROUP BY v",
            places = string.Join(' ', texts.Select((text, at) => FormattableString.Invariant($"WHEN v = {text} THEN {at}")));
        return [.. session.Rows($"SELECT CASE {places} END FROM ({distinct}) AS texts").Select(row => Session.Count(row[0]))];
    }
}
