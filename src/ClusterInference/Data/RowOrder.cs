namespace ClusterInference.Data;

/// <summary>
/// What two tables' common columns say about the order of their rows. A column that was recomputed says nothing. One whose values
/// stand elsewhere was sorted with the rows, or shuffled alone as in a placebo test, and the columns that stayed tell which.
/// </summary>
/// <param name="IsIdentical">Whether every column agrees in every row.</param>
/// <param name="IsLikelyKept">Whether the rows are probably in the same order.</param>
/// <param name="Moved">The first table's columns whose values stand elsewhere in the second.</param>
internal sealed record RowOrder(bool IsIdentical, bool IsLikelyKept, Column[] Moved)
{
    // Capping or filling a column puts one or two of its own values in new rows.
    private const int LeastDisplaced = 3;

    /// <param name="first">Some rows of one table.</param>
    /// <param name="second">As many of another.</param>
    /// <param name="shared">Their common columns.</param>
    public static RowOrder Compare(Sample first, Sample second, (Column Own, Column Other)[] shared)
    {
        IEnumerable<int> rows = Enumerable.Range(0, first.Count);
        bool Agrees((Column Own, Column Other) pair) =>
            (pair.Own == pair.Other && first.Rows == second.Rows)
            || rows.All(row => pair.Own.HasSameValue(first.Source(row), pair.Other, second.Source(row)));
        ILookup<bool, (Column Own, Column Other)> agreeing = shared.ToLookup(Agrees);
        Column[] moved =
        [
            .. agreeing[false].Where(pair => HasMoved(Keys(pair.Own, first), Keys(pair.Other, second))).Select(pair => pair.Own),
        ];
        if (moved.Length == 0)
            return new(!agreeing[false].Any(), true, []);

        // Dummies and years survive many sorts, and a row number is made afresh after one. Only a column that tells rows apart is proof.
        int needed = moved.Length == 1 ? 2 : moved.Max(column => Keys(column, first).Distinct().Count()) / 2;
        bool isKept = agreeing[true]
            .Any(pair => Keys(pair.Own, first).Distinct().Count() >= Math.Max(2, needed) && !IsSorted(pair.Own, first));
        return new(false, isKept, moved);
    }

    /// <summary>A number for each row's value, equal when the values are.</summary>
    private static long[] Keys(Column column, Sample rows) =>
        [.. Enumerable.Range(0, rows.Count).Select(row => column.KeyAt(rows.Source(row)))];

    /// <summary>The same values in another order; or, where values are mostly distinct, several of them in other rows.</summary>
    private static bool HasMoved(long[] before, long[] after)
    {
        if (before.Order().SequenceEqual(after.Order()))
            return true;
        HashSet<long> known = [.. before];
        return known.Count > before.Length / 2
            && after.Where((key, row) => key != before[row] && known.Contains(key)).Distinct().Count()
                >= Math.Max(LeastDisplaced, after.Where((key, row) => key != before[row]).Count() / 2);
    }

    private static bool IsSorted(Column column, Sample rows) =>
        column.Kind == ColumnKind.Number
        && Enumerable.Range(1, rows.Count - 1).All(row => column.AsNumbers()[rows.Source(row - 1)] <= column.AsNumbers()[rows.Source(row)]);
}
