using ClusterInference.FewClusters;
using ClusterInference.Studies.Harness;
using static ClusterInference.Studies.Harness.Summary;

namespace ClusterInference.Studies.Learned;

/// <summary>The learned-clusters paper's Tables 1 to 3 and Figures 1 and 2, under its recipe and under our default.</summary>
internal static class PaperTables
{
    private static readonly string[] Learned = ["CCE", "IM", "CRS", "OPTI"];
    private static readonly int[] Shown = [.. new double[] { -4, -2, 2, 4 }.Select(step => Array.IndexOf(SpatialStudy.Steps, step))];

    public static void Ols(StudySettings settings) =>
        Table(settings, SpatialDesign.Ols, ["mean", "RMSE"], estimates =>
            [estimates.Average(), Math.Sqrt(estimates.Average(estimate => estimate * estimate))]
        );

    public static void Iv(StudySettings settings) =>
        Table(settings, SpatialDesign.Iv, ["median", "median absolute error", "mean absolute error"], estimates =>
            [estimates.QuantileOf(0.5), Array.ConvertAll(estimates, Math.Abs).QuantileOf(0.5), estimates.Average(Math.Abs)]
        );

    public static void Clustering(StudySettings settings)
    {
        Header(
            "design",
            "recipe",
            "method",
            "size",
            "G quartiles",
            "size at G = 2",
            "6",
            "10",
            "simulated size quartiles",
            "simulated power quartiles",
            "most powerful"
        );
        SpatialDesign[] designs = [SpatialDesign.Benchmark, SpatialDesign.Small, SpatialDesign.IvBenchmark, SpatialDesign.IvSmall];
        foreach (SpatialDesign design in designs.Where(design => settings.Includes(design.Name)))
        {
            var study = new SpatialStudy(settings, design);
            foreach (bool published in (bool[])[true, false])
            {
                Record[] records = study.Learned(published);
                foreach (string method in Learned[..3])
                {
                    string Quartiles(int at, string format) =>
                        string.Join(
                            " ",
                            ((double[])[0.25, 0.5, 0.75]).Select(share =>
                                records.Values(method + ".choice", at).QuantileOf(share).ToString(format, null)
                            )
                        );
                    double code = (int)Enum.Parse<FewClusterMethod>(method, ignoreCase: true);
                    Row([
                        design.Name,
                        published ? "Published" : "default",
                        method,
                        records.Values(method, SpatialStudy.Null).Size(),
                        Quartiles(0, "F0"),
                        .. SpatialStudy.FixedCounts.Select(count =>
                            records.Values($"{method}.G{count}") is { Length: > 0 } p ? $"{p.Rejections():F2}" : "-"
                        ),
                        Quartiles(1, "F2"),
                        Quartiles(2, "F2"),
                        $"{records.Values("OPTI.choice", 3).Average(chosen => chosen == code ? 1.0 : 0):F2}",
                    ]);
                }
            }
        }
    }

    public static void Curves(StudySettings settings)
    {
        Header(["design", "method", .. SpatialStudy.Steps.Select(step => $"{step}")]);
        foreach (
            SpatialDesign design in ((SpatialDesign[])[SpatialDesign.Benchmark, SpatialDesign.IvBenchmark]).Where(design =>
                settings.Includes(design.Name)
            )
        )
        {
            foreach ((string label, string method, Record[] records) in Methods(settings, design))
                Row([design.Name, label, .. SpatialStudy.Steps.Select((_, at) => $"{records.Values(method, at).Rejections():F2}")]);
        }
    }

    /// <summary>Every method's replications of a design.</summary>
    public static (string Label, string Method, Record[] Records)[] Methods(StudySettings settings, SpatialDesign design)
    {
        var study = new SpatialStudy(settings, design);
        (Record[] comparators, Record[] published, Record[] ours) = (
            study.Comparators(),
            study.Learned(published: true),
            study.Learned(published: false)
        );
        return
        [
            .. ((string[])["LOCA", "SK", "SL"]).Select(method => (method, method, comparators)),
            .. Learned.Select(method => ("Published " + method, method, published)),
            .. Learned.Concat(design.FirstStage is null ? [] : ["IM Wald"]).Select(method => ("default " + method, method, ours)),
        ];
    }

    private static void Table(StudySettings settings, SpatialDesign[] designs, string[] headings, Func<double[], double[]> summarize)
    {
        Header(["design", "method", .. headings, "size", "power -4", "-2", "+2", "+4", "size-adjusted -4", "-2", "+2", "+4", "refused"]);
        foreach (SpatialDesign design in designs.Where(design => settings.Includes(design.Name)))
        {
            foreach ((string label, string method, Record[] records) in Methods(settings, design))
            {
                double[] underNull = records.Values(method, SpatialStudy.Null);
                double adjusted = underNull.QuantileOf(Level);
                Row([
                    design.Name,
                    label,
                    .. summarize(records.Values(method + ".estimate")).Select(figure => $"{figure:F3}"),
                    underNull.Size(),
                    .. Shown.Select(at => $"{records.Values(method, at).Rejections():F2}"),
                    .. Shown.Select(at => $"{records.Values(method, at).Rejections(adjusted):F2}"),
                    $"{records.Length - underNull.Length}",
                ]);
            }
        }
    }
}
