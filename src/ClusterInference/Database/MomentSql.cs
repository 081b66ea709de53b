using static ClusterInference.Database.SqlText;

namespace ClusterInference.Database;

/// <summary>
/// The query for moments, in three steps. The first gives each row's variables x, less a centre c. The second sums them by cell, which is
/// a cluster or an absorbed level in one: W = Σw, s = Σw(x − c) and P = Σw(x − c)(x − c)′. It is a plain GROUP BY, and the only step that
/// sees every row. The third adds up P − ss′/W, the cross-products about each cell's own means, over the cells that are to be fetched as one.
/// </summary>
/// <param name="From">The table and the condition on its rows.</param>
/// <param name="Keys">What makes a cell: the cluster, then any factors of the effect.</param>
/// <param name="KeysKept">How many of those the answer keeps apart.</param>
/// <param name="Weight">Each row's weight; null for ones.</param>
/// <param name="Variables">Each variable, and its centre.</param>
internal sealed record MomentSql(string From, string[] Keys, int KeysKept, string? Weight, (string Sql, double Centre)[] Variables)
{
    /// <summary>After its keys, a row has its count, weight, levels and singletons.</summary>
    public const int Totals = 4;

    /// <summary>A value below this may be read as zero. It is far below the least column that a fit accepts.</summary>
    public const double Negligible = 1e-100;

    /// <summary>Then it has these for each variable, and then the cross-products that were asked for.</summary>
    public enum Figure
    {
        /// <summary>Σ W·o, where o is a cell's mean less the centre.</summary>
        Offset,

        /// <summary>Σ W·o².</summary>
        OffsetSquared,

        /// <summary>Σ P_jj.</summary>
        Magnitude,

        /// <summary>The widest range within a cell.</summary>
        Range,
        Least,
        Most,
    }

    public static int Figures => (int)Figure.Most + 1;

    /// <summary>Whether each cell is centred at its own means. That loses no digit, but the engine must bring each cell's rows together.</summary>
    public bool CentresEachCell { get; init; }

    /// <param name="pairs">The cross-products wanted, and whether each one's product is zero in every row.</param>
    public string For((int A, int B, bool IsZero)[] pairs) =>
        $"SELECT {List([.. KeyNames[..KeysKept], .. OfClusters(pairs)])} FROM (SELECT {List([.. KeyNames, .. OfCells(pairs)])} FROM ({Rows()}) AS used GROUP BY {List(KeyNames)}) AS cells GROUP BY {List(KeyNames[..KeysKept])}";

    private string[] KeyNames => [.. Keys.Select((_, at) => Numbered("k", at))];

    private IEnumerable<int> Indices => Enumerable.Range(0, Variables.Length);

    private string Rows()
    {
        IEnumerable<string> keys = Keys.Zip(KeyNames, (key, name) => $"{key} AS {name}"),
            values = Indices.Select(j => $"{Value(Variables[j].Sql)} AS {Numbered("x", j)}");
        string rows = $"SELECT {List([.. keys, $"{Weight ?? Number(1)} AS w", .. values])} FROM {From}";
        IEnumerable<string> means = Indices.Select(j =>
            $"AVG({Numbered("x", j)}) OVER (PARTITION BY {List(KeyNames)}) AS {Numbered("m", j)}"
        );
        return CentresEachCell ? $"SELECT plain.*, {List(means)} FROM ({rows}) AS plain" : rows;
    }

    /// <summary>In a cell of tiny values a square could underflow, which PostgreSQL takes for an error.</summary>
    private string Value(string x) => CentresEachCell ? $"CASE WHEN ABS({x}) < {Number(Negligible)} THEN 0 ELSE {x} END" : x;

    private IEnumerable<string> OfCells((int A, int B, bool IsZero)[] pairs)
    {
        string Centred(int j) =>
            CentresEachCell ? $"({Numbered("x", j)} - {Numbered("m", j)})"
            : Variables[j].Centre == 0 ? Numbered("x", j)
            : $"({Numbered("x", j)} - {Number(Variables[j].Centre)})";
        string Sum(string product) => $"SUM({(Weight is null ? "" : "w * ")}{product})";
        yield return $"{AsDouble("COUNT(*)")} AS n, {(Weight is null ? AsDouble("COUNT(*)") : "SUM(w)")} AS weight";
        foreach (int j in Indices)
        {
            string x = Numbered("x", j);
            yield return $"{Sum(Centred(j))} AS {Numbered("s", j)}, {Sum($"{Centred(j)} * {Centred(j)}")} AS {Numbered("q", j)}, MIN({x}) AS {Numbered("lo", j)}, MAX({x}) AS {Numbered("hi", j)}";
            if (CentresEachCell)
                yield return $"MIN({Numbered("m", j)}) AS {Numbered("c", j)}";
        }

        foreach ((int at, (int a, int b, _)) in pairs.Index().Where(pair => pair.Item.A != pair.Item.B && !IsKnownZero(pair.Item)))
            yield return $"{Sum($"{Centred(a)} * {Centred(b)}")} AS {Numbered("p", at)}";
    }

    private IEnumerable<string> OfClusters((int A, int B, bool IsZero)[] pairs)
    {
        yield return $"SUM(n), SUM(weight), {AsDouble("COUNT(*)")}, SUM({Indicator("n = 1")})";
        foreach (int j in Indices)
        {
            string offset =
                $"({Numbered("s", j)} / weight{(CentresEachCell ? $" + ({Numbered("c", j)} - {Number(Variables[j].Centre)})" : "")})";
            (string least, string most) = (Numbered("lo", j), Numbered("hi", j));
            yield return $"SUM(weight * {offset}), SUM(weight * {offset} * {offset}), SUM({Numbered("q", j)}), MAX({most} - {least}), MIN({least}), MAX({most})";
        }

        foreach ((int at, (int A, int B, bool IsZero) pair) in pairs.Index())
        {
            string product =
                pair.A == pair.B ? Numbered("q", pair.A)
                : IsKnownZero(pair) ? "0"
                : Numbered("p", at);
            yield return $"SUM({product} - {Numbered("s", pair.A)} / weight * {Numbered("s", pair.B)})";
        }
    }

    /// <summary>Dummies have the centre zero, so theirs stays zero unless each cell is centred.</summary>
    private bool IsKnownZero((int A, int B, bool IsZero) pair) => pair.IsZero && !CentresEachCell;
}
