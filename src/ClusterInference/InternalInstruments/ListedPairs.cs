using ClusterInference.Data;
using ClusterInference.Guards;

namespace ClusterInference.InternalInstruments;

/// <summary>Checks the pairs of rows that the caller lists, and turns them into a test on the rows in use.</summary>
internal static class ListedPairs
{
    public static Func<int, int, bool> OfRows(Sample sample, Partition clusters, (int First, int Second)[] pairs)
    {
        int Position(int row)
        {
            Guard.InRange(row, 0, sample.Data.RowCount - 1, "A zero-based row of an open pair");
            return sample.Position(row);
        }

        var open = new HashSet<(int, int)>();
        foreach ((int first, int second) in pairs)
        {
            (int i, int j) = (Position(first), Position(second));
            if (i < 0 || j < 0)
                continue;
            if (i == j)
                throw Guard.Invalid(
                    $"The open pair of zero-based rows {first} and {second} opens a row to itself, but the method needs each regressor to be uncorrelated with its own row's error. Remove it, or use an outside instrument."
                );
            if (clusters.Codes[i] != clusters.Codes[j])
                throw Guard.Invalid(
                    $"The open pair of zero-based rows {first} and {second} joins the clusters '{clusters.Labels[clusters.Codes[i]]}' and '{clusters.Labels[clusters.Codes[j]]}', but clusters must be independent. Merge them or remove it."
                );
            open.Add((i, j));
        }

        return (i, j) => open.Contains((i, j));
    }
}
