using MathNet.Numerics.Statistics;

namespace ClusterInference.Studies.Harness;

/// <summary>Summaries over replications, and the Markdown rows that they are printed in.</summary>
internal static class Summary
{
    public const double Level = 0.05;

    public static double[] Values(this IEnumerable<Record> records, string name, int at = 0) =>
        [.. records.Where(record => record.ContainsKey(name)).Select(record => record[name][at])];

    public static double Rejections(this double[] pValues, double threshold = Level) =>
        pValues.Count(p => p <= threshold) / (double)pValues.Length;

    /// <summary>A share with its simulation error.</summary>
    public static string WithError(double share, int count) => $"{share:F3} ({Math.Sqrt(share * (1 - share) / count):F3})";

    public static string Size(this double[] pValues) => WithError(pValues.Rejections(), pValues.Length);

    public static double QuantileOf(this double[] values, double share) => values.QuantileCustom(share, QuantileDefinition.EmpiricalInvCDF);

    public static void Header(params IEnumerable<string> cells)
    {
        Console.WriteLine();
        Row(cells);
        Console.WriteLine("|" + string.Concat(cells.Select(_ => "---|")));
    }

    public static void Row(params IEnumerable<string> cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
