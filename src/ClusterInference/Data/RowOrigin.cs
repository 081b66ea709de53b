using ClusterInference.Numerics;

namespace ClusterInference.Data;

/// <summary>
/// The rows for which something was computed, such as a partition. It finds those rows again in another fit, which may drop other
/// rows, or hold them in another order, or come from a table that was read again or changed in some columns.
/// </summary>
/// <param name="Sample">The rows.</param>
/// <param name="Keys">Columns that alone decide the value, as the coordinates decide a learned cluster; none if unknown.</param>
internal sealed record RowOrigin(Sample Sample, string[] Keys)
{
    /// <summary>For each of the target's rows, a row of <see cref="Sample"/> with its value; null if some row has none.</summary>
    /// <param name="target">The rows that need values.</param>
    /// <param name="haveSameValue">Whether two rows of <see cref="Sample"/> can stand for each other.</param>
    public int[]? Find(Sample target, Func<int, int, bool> haveSameValue)
    {
        (Column Own, Column Other)[] shared = [.. SharedColumns(target.Data)],
            keys = [.. shared.Where(pair => Keys.Contains(pair.Own.Name))];
        int[]? ByContent((Column, Column)[] columns) => columns.Length > 0 ? Match(target, columns, haveSameValue) : null;
        int[]? ByKeys() => keys.Length == Keys.Length ? ByContent(keys) : null;
        if (Pair(target) is not var (first, second, positions))
            return ByContent(shared) ?? ByKeys();

        RowOrder order = RowOrder.Compare(first, second, shared);
        int[]? byPosition = positions.All(position => position >= 0) ? positions : null;
        if (order.IsIdentical)
            return byPosition ?? ByKeys();
        bool isInPlace = order.IsLikelyKept && !keys.Any(key => order.Moved.Contains(key.Own));
        return ByContent(shared) ?? (isInPlace ? byPosition : null) ?? ByKeys();
    }

    private IEnumerable<(Column Own, Column Other)> SharedColumns(Dataset other) =>
        from column in Sample.Data.Columns
        let match = other.Columns.FirstOrDefault(each => each.Name == column.Name)
            ?? other.Columns.FirstOrDefault(each => Names.AreAlike(each.Name, column.Name))
        where match is not null
        select (column, match);

    /// <summary>
    /// The rows that would correspond by position: the two tables' if they are equally long, else those of a table or a fit that has
    /// just as many as are here. With them, each target row's position here; null if no lengths agree.
    /// </summary>
    private (Sample First, Sample Second, int[] Positions)? Pair(Sample target)
    {
        var table = new Sample(target.Data, null);
        int[] sources = target.Rows ?? Vectors.Indices(target.Count);
        if (Sample.Data.RowCount == table.Count)
            return (new Sample(Sample.Data, null), table, Array.ConvertAll(sources, Sample.Position));
        if (Sample.Count == table.Count)
            return (Sample, table, sources);
        return Sample.Count == target.Count ? (Sample, target, Vectors.Indices(target.Count)) : null;
    }

    /// <summary>Rows that agree in all the columns. Null if one is not found, or if the columns do not decide the value.</summary>
    private int[]? Match(Sample target, (Column Own, Column Other)[] columns, Func<int, int, bool> haveSameValue)
    {
        (Column[] own, Column[] other) = (Array.ConvertAll(columns, pair => pair.Own), Array.ConvertAll(columns, pair => pair.Other));
        var known = new Dictionary<(Column[] Columns, int Row), int>(
            EqualityComparer<(Column[] Columns, int Row)>.Create(
                (a, b) => a.Columns.Zip(b.Columns).All(pair => pair.First.HasSameValue(a.Row, pair.Second, b.Row)),
                key => key.Columns.Aggregate(0, (hash, column) => HashCode.Combine(hash, column.KeyAt(key.Row)))
            )
        );
        for (int row = 0; row < Sample.Count; row++)
        {
            if (!known.TryAdd((own, Sample.Source(row)), row) && !haveSameValue(row, known[(own, Sample.Source(row))]))
                return null;
        }

        var found = new int[target.Count];
        for (int row = 0; row < found.Length; row++)
        {
            if (!known.TryGetValue((other, target.Source(row)), out found[row]))
                return null;
        }

        return found;
    }
}
