using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Studies.Harness;

/// <summary>Named figures from one replication.</summary>
internal sealed class Record : Dictionary<string, double[]>;

/// <summary>Runs a design's replications in parallel, each on its own random stream, and keeps each as it finishes.</summary>
internal static class Replications
{
    private static readonly JsonSerializerOptions Json = new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    /// <summary>The stream of one replication. Designs of different names get unrelated streams.</summary>
    public static RandomStream Stream(StudySettings settings, string design, int index) =>
        new(settings.Seed, ((long)BitConverter.ToInt32(SHA256.HashData(Encoding.UTF8.GetBytes(design))) << 32) + index);

    /// <param name="settings">The seed, folder and any other number of replications.</param>
    /// <param name="key">Names the file of finished replications, so it must hold everything that they depend on.</param>
    /// <param name="count">The design's own number of replications.</param>
    /// <param name="replicate">Runs one replication.</param>
    public static Record[] Run(StudySettings settings, string key, int count, Func<int, Record> replicate)
    {
        Directory.CreateDirectory(settings.Folder);
        string path = Path.Combine(settings.Folder, $"{key}.seed{settings.Seed}.jsonl");
        Record[] records = Load(path, settings.Replications ?? count);
        int[] missing = [.. Enumerable.Range(0, records.Length).Where(index => records[index] is null)];
        using var log = new StreamWriter(path, append: true) { AutoFlush = true };
        var clock = Stopwatch.StartNew();
        int done = 0;
        Work.For(missing.Length, at =>
        {
            Record record = records[missing[at]] = replicate(missing[at]);
            record["index"] = [missing[at]];
            lock (log)
            {
                // The line break goes first, so that a line cut short by an interruption never swallows the next.
                log.Write("\n" + JsonSerializer.Serialize(record, Json));
                if (++done == missing.Length || !Console.IsErrorRedirected)
                    Console.Error.Write(
                        $"\r{key}: {done}/{missing.Length} in {clock.Elapsed.TotalSeconds:F0} s{(done == missing.Length ? "\n" : "")}"
                    );
            }
        });
        return records;
    }

    private static Record[] Load(string path, int count)
    {
        var records = new Record[count];
        foreach (string line in File.Exists(path) ? File.ReadLines(path).Where(line => line.EndsWith('}')) : [])
        {
            Record record = JsonSerializer.Deserialize<Record>(line, Json);
            if (record["index"][0] < count)
                records[(int)record["index"][0]] = record;
        }

        return records;
    }
}
