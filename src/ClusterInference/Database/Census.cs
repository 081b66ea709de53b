using static ClusterInference.Database.SqlText;

namespace ClusterInference.Database;

/// <summary>
/// Some totals over a table, asked for one by one and then fetched in a single pass. They are summed by cluster first, because an engine
/// hands a sum to its shards only when each group lies on one. Without a key, the table is one cluster.
/// </summary>
internal sealed class Census(Session session, string? clusterKey, string where = True)
{
    // Each gives two figures, and PostgreSQL allows 1,664 in a SELECT.
    private const int MostPerQuery = 800;

    // For each aggregate, its total over the clusters and the number in which it is positive.
    private readonly OrderedDictionary<string, (double Total, double Clusters)> answers = [];
    private bool isFetched;

    /// <summary>The total of an aggregate over the clusters. The first answer that is read fetches them all.</summary>
    public Lazy<double> Total(string aggregate) => Ask(aggregate, answer => answer.Total);

    public Lazy<double> Count(string condition) => condition == False ? new(0.0) : Total(Counting(condition));

    /// <summary>The number of clusters in which a condition holds for some row.</summary>
    public Lazy<double> Clusters(string condition) => Ask(Counting(condition), answer => answer.Clusters);

    private static string Counting(string condition) => $"COUNT({Only(condition, "1")})";

    private Lazy<double> Ask(string aggregate, Func<(double Total, double Clusters), double> part)
    {
        answers.TryAdd(aggregate, default);
        return new(() =>
        {
            Fetch();
            return part(answers[aggregate]);
        });
    }

    private void Fetch()
    {
        foreach (string[] aggregates in isFetched ? [] : answers.Keys.ToArray().Chunk(MostPerQuery))
        {
            string[] names = [.. aggregates.Select((_, at) => Numbered("t", at))];
            string sums = List(aggregates.Zip(names, (aggregate, name) => $"{aggregate} AS {name}")),
                inner = $"SELECT {sums} FROM {session.Source} WHERE {where}{(clusterKey is null ? "" : $" GROUP BY {clusterKey}")}";
            object?[] row = session.Row(
                $"SELECT {List(names.Select(name => $"SUM({AsDouble(name)}), {Counting($"{name} > 0")}"))} FROM ({inner}) AS clusters"
            );
            foreach ((string aggregate, object?[] pair) in aggregates.Zip(row.Chunk(2)))
                answers[aggregate] = (Session.Number(pair[0]), Session.Number(pair[1]));
        }

        isFetched = true;
    }
}
