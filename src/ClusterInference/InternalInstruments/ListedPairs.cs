using ClusterInference.Data;
using ClusterInference.Numerics;

namespace ClusterInference.InternalInstruments;

/// <summary>Checks pairs and links that the caller lists, and turns them into a test on the rows in use.</summary>
internal static class ListedPairs
{
    public static Func<int, int, bool> OfRows(Sample sample, Partition clusters, (int First, int Second)[] pairs)
    {
        int Position(int row)
        {
            Guard.InRange(row, 0, sample.Data.RowCount - 1, "A zero-based row of an open pair");
            return sample.Rows is null ? row : Array.BinarySearch(sample.Rows, row);
        }

        var open = new HashSet<(int, int)>();
        foreach ((int first, int second) in pairs)
        {
            (int i, int j) = (Position(first), Position(second));
            if (i < 0 || j < 0)
                continue;
            Check(clusters, i, j, () => FormattableString.Invariant($"The open pair of zero-based rows {first} and {second}"));
            open.Add((i, j));
        }

        return (i, j) => open.Contains((i, j));
    }

    public static Func<int, int, bool> OfLinks(
        Sample sample,
        Partition clusters,
        string idColumn,
        (string From, string To)[] links,
        bool directed
    )
    {
        Partition ids = sample.Categories(idColumn, "id");
        Dictionary<string, int> codes = ids.Labels.Index().ToDictionary(id => id.Item, id => id.Index);
        HashSet<string?> known = [.. sample.Data[idColumn].ToText()];
        int Code(string id) =>
            known.Contains(id) && id is not null
                ? codes.GetValueOrDefault(id, -1)
                : throw Guard.Invalid(
                    $"A link names '{Guard.Shorten(id ?? "")}', which is not in the column '{idColumn}'. Remove links to units outside the data, and write ids the same way in both: 01 and 1 differ."
                );

        var open = new HashSet<(int, int)>();
        foreach ((string from, string to) in links)
        {
            (int a, int b) = (Code(from), Code(to));
            if (a < 0 || b < 0)
                continue;
            foreach (
                (int i, int j) in ids.Members[b]
                    .Select(j => (ids.Members[a][0], j))
                    .Concat(ids.Members[a].Select(i => (i, ids.Members[b][0])))
            )
                Check(clusters, i, j, () =>
                    FormattableString.Invariant(
                        $"The link from '{from}' to '{to}' (rows {sample.Source(i) + 1} and {sample.Source(j) + 1})"
                    )
                );
            open.Add((a, b));
        }

        return (i, j) => open.Contains((ids.Codes[i], ids.Codes[j])) || (!directed && open.Contains((ids.Codes[j], ids.Codes[i])));
    }

    private static void Check(Partition clusters, int i, int j, Func<string> subject)
    {
        if (i == j)
            throw Guard.Invalid(
                $"{subject()} opens a row to itself, but the method needs each regressor to be uncorrelated with its own row's error. Remove it, or use an outside instrument."
            );
        if (clusters.Codes[i] != clusters.Codes[j])
            throw Guard.Invalid(
                $"{subject()} joins the clusters '{clusters.Labels[clusters.Codes[i]]}' and '{clusters.Labels[clusters.Codes[j]]}', but clusters must be independent. Merge them or remove it."
            );
    }
}
