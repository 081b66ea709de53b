using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.Results;
using static System.FormattableString;

namespace ClusterInference.InternalInstruments;

/// <summary>Matches a network's links to the rows in use, and counts those that the method cannot use.</summary>
internal sealed class NetworkLinks
{
    private readonly Partition ids,
        clusters;
    private readonly string idColumn;
    private readonly LinkList links;
    private readonly HashSet<(int, int)> joined = [];
    private readonly List<(string From, string To)> blank = [],
        outside = [],
        crossing = [],
        loops = [];
    private readonly List<string> unknownIds = [];

    // Links to an id that is in the data but in no fitted row. They open nothing, and are no fault.
    private readonly int unfitted;

    public NetworkLinks(Sample sample, Partition clusters, string idColumn, LinkList links)
    {
        (ids, this.clusters, this.idColumn, this.links) = (sample.Categories(idColumn, "id"), clusters, idColumn, links);
        Dictionary<string, int> codes = ids.Labels.Index().ToDictionary(id => id.Item, id => id.Index);
        HashSet<string> known = [.. sample.Data[idColumn].ToText().OfType<string>()];
        bool[] straddles = ids.Straddles(clusters);
        bool IsBlank(string? id) => id is null || (string.IsNullOrWhiteSpace(id) && !known.Contains(id));
        foreach ((string from, string to) in links)
        {
            if (IsBlank(from) || IsBlank(to))
            {
                blank.Add((from ?? "", to ?? ""));
            }
            else if (!known.Contains(from) || !known.Contains(to))
            {
                outside.Add((from, to));
                unknownIds.AddRange(((string[])[from, to]).Where(id => !known.Contains(id)));
            }
            else if (!codes.TryGetValue(from, out int a) || !codes.TryGetValue(to, out int b))
            {
                unfitted++;
            }
            else if (a == b)
            {
                loops.Add((from, to));
            }
            else
            {
                // An id may have rows in several clusters. The link then still opens the pairs that share one.
                joined.Add((a, b));
                bool crosses = straddles[a] || straddles[b] || ClusterOf(a) != ClusterOf(b);
                if (crosses)
                    crossing.Add((from, to));
                if (!crosses || ClustersOf(a).Intersect(ClustersOf(b)).Any())
                    UsedCount++;
            }
        }
    }

    public InferenceWarning[] IdWarnings => ids.IdWarnings;

    /// <summary>The number of links that open some pair of rows.</summary>
    public int UsedCount { get; }

    public static InvalidInputException Refusal(string faults) =>
        Guard.Invalid(
            $"The edge list cannot be used as it is. {faults} Write ids the same way in both tables (01 and 1 differ) and use clusters that hold each link, or set {Setting.Of("dropUnusable")} to leave these out."
        );

    public InferenceWarning Dropped(string faults) =>
        InferenceWarning.Of(
            WarningKind.PatternIncomplete,
            $"Part of the edge list was left out. {faults}{(crossing.Count == 0 ? "" : " Spillovers across clusters are assumed away; if they matter, use larger clusters.")}"
        );

    /// <summary>Whether a link runs from one row's id to another's.</summary>
    public bool Joins(int from, int to) => joined.Contains((ids.Codes[from], ids.Codes[to]));

    /// <summary>Every count in a few sentences; null when all is usable.</summary>
    public string? Faults()
    {
        if (links.ExtraColumns.Length + blank.Count + outside.Count + crossing.Count + loops.Count == 0)
            return null;
        string[] unknown = [.. unknownIds.Distinct()];
        List<string> counts =
        [
            Invariant($"Extra columns: {links.ExtraColumns.Length:N0}{Examples(links.ExtraColumns)}."),
            Invariant($"Links to ids that are not in the column '{idColumn}': {outside.Count:N0} of {links.Count:N0}{Examples(unknown)}."),
            Invariant($"Links across clusters: {crossing.Count:N0}{First(crossing)}."),
        ];
        if (blank.Count > 0)
            counts.Add(Invariant($"Links with a blank id: {blank.Count:N0}{First(blank)}."));
        if (loops.Count > 0)
            counts.Add(Invariant($"Links from an id to itself: {loops.Count:N0}{First(loops)}."));
        if (unfitted > 0)
            counts.Add(Invariant($"Links to ids whose rows the fit dropped, which is harmless: {unfitted:N0}."));
        return string.Join(' ', counts);
    }

    private static string Examples(string[] names) => names.Length == 0 ? "" : $" ({Guard.List(names, 3)})";

    private static string First(List<(string From, string To)> some) =>
        some is [var (from, to), ..] ? $" (first '{Guard.Shorten(from)}' to '{Guard.Shorten(to)}')" : "";

    private int ClusterOf(int id) => clusters.Codes[ids.Members[id][0]];

    private IEnumerable<int> ClustersOf(int id) => ids.Members[id].Select(row => clusters.Codes[row]);
}
