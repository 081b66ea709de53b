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
        string[] shared = [.. Sample.Data.ColumnNames.Intersect(target.Data.ColumnNames)];
        int[]? ByContent(string[] columns) => columns.Length > 0 && !columns.Except(shared).Any() ? Match(target, columns, haveSameValue) : null;
        if (Sample.Data.RowCount == target.Data.RowCount)
        {
            // A changed column, even a shuffled one as in a placebo test, leaves the rest in place. Sorting moves most of them.
            (int kept, int moved, int changed) = Compare(new(Sample.Data, null), new(target.Data, null), shared);
            int[] positions = [.. Enumerable.Range(0, target.Count).Select(row => Sample.Position(target.Source(row)))];
            int[]? byPosition = moved <= kept && positions.All(position => position >= 0) ? positions : null;
            return (moved + changed == 0 ? byPosition : null) ?? ByContent(shared) ?? byPosition ?? ByContent(Keys);
        }

        return ByContent(shared) ?? ByContent(Keys) ?? InOrder(target, shared);
    }

    /// <summary>How many columns vary and agree row by row, hold the same values in another order, and hold other values.</summary>
    private static (int Kept, int Moved, int Changed) Compare(Sample first, Sample second, string[] columns)
    {
        (int kept, int moved, int changed) = (0, 0, 0);
        IEnumerable<int> rows = Enumerable.Range(0, first.Count);
        foreach (string name in columns)
        {
            (Column a, Column b) = (first.Data[name], second.Data[name]);
            if ((a == b && first.Rows == second.Rows) || rows.All(row => a.HasSameValue(first.Source(row), b, second.Source(row))))
                kept += rows.Any(row => !a.HasSameValue(first.Source(row), a, first.Source(0))) ? 1 : 0;
            else if (rows.Sum(row => (long)a.HashAt(first.Source(row))) == rows.Sum(row => (long)b.HashAt(second.Source(row))))
                moved++;
            else
                changed++;
        }

        return (kept, moved, changed);
    }

    /// <summary>For a table that holds just these rows, or a fit that uses just as many: one after another, if the columns bear that out.</summary>
    private int[]? InOrder(Sample target, string[] shared)
    {
        Sample paired = target.Data.RowCount == Sample.Count ? new(target.Data, null) : target;
        if (paired.Count != Sample.Count)
            return null;
        (int kept, int moved, int changed) = Compare(Sample, paired, shared);
        return moved + changed > kept ? null : (paired == target ? null : target.Rows) ?? Vectors.Indices(target.Count);
    }

    /// <summary>Rows that agree in all the columns. Null if one is not found, or if the columns do not decide the value.</summary>
    private int[]? Match(Sample target, string[] names, Func<int, int, bool> haveSameValue)
    {
        (Column[] own, Column[] other) = (Array.ConvertAll(names, name => Sample.Data[name]), Array.ConvertAll(names, name => target.Data[name]));
        var known = new Dictionary<(Column[] Columns, int Row), int>(
            EqualityComparer<(Column[] Columns, int Row)>.Create(
                (a, b) => a.Columns.Zip(b.Columns).All(pair => pair.First.HasSameValue(a.Row, pair.Second, b.Row)),
                key => key.Columns.Aggregate(0, (hash, column) => HashCode.Combine(hash, column.HashAt(key.Row)))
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
