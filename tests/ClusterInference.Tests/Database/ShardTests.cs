using ClusterInference.Database;

namespace ClusterInference.Tests.Database;

public sealed class ShardTests
{
    [PostgresFact]
    public void Every_pass_over_the_rows_runs_on_the_shards()
    {
        using var engine = new Engine(Engine.Postgres);
        Engine.Run(engine.Connection, "SET enable_partitionwise_aggregate = on");
        List<string> queries = [];
        SqlTable table = engine.Load(SameResults.HeavyTailed(1, 200), "g") with { Log = queries.Add };
        table.FitClustered("y ~ x * treated + log(gappy) + C(year)", "g", "w");
        table.FitClustered("y ~ scale(x) + kind | firm | e ~ z", "g");
        table.FitClustered(
            "y ~ I(x / gappy) + I(z^2) + ifelse(x > 0 & kind != 'a', gappy, 0) + round(4 * e) + log2(gappy) + max(z, z2) + inlist(year, 2001)",
            "g"
        );
        table.FitClustered($"y ~ x + inlist(kind, {string.Join(", ", "aBcdefghijkl".Select(letter => $"'{letter}'"))})", "g");

        foreach (string query in queries.Where(query => !query.EndsWith("WHERE 1 = 0", StringComparison.Ordinal)))
        {
            using var command = engine.Connection.CreateCommand();
            command.CommandText = "EXPLAIN (VERBOSE) " + query;
            using var reader = command.ExecuteReader();
            string plan = string.Join(' ', reader.Cast<System.Data.IDataRecord>().Select(line => line.GetString(0)));

            // A query may hold line ends, so it runs up to the plan's next node.
            string[] remote = [.. plan.Split("Remote SQL:").Skip(1).Select(rest => rest.Split("->")[0])];
            remote.Should().HaveCount(2, query).And.OnlyContain(sql => sql.Contains("GROUP BY"), query);
            if (query.Contains("MAX(hi0 - lo0)"))
                remote.Should().OnlyContain(sql => sql.Contains("sum("));
        }

        queries.Count(query => query.Contains("MAX(hi0 - lo0)")).Should().Be(4);
    }
}
