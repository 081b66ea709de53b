using ClusterInference.Calibration;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.PrincipalComponents;
using ClusterInference.Results;
using ClusterInference.Studies.Harness;

namespace ClusterInference.Studies.Learned;

/// <summary>The default, Efficient and SCPC on the same samples of the <see cref="BroadDesigns"/>: size, width and warnings.</summary>
internal static class BroadStudy
{
    private static readonly (string Name, LearnedClustersOptions Options)[] Recipes =
    [
        ("default", new()),
        ("Efficient", LearnedClustersOptions.Efficient),
    ];

    public static void Run(StudySettings settings)
    {
        var designs = new List<(string Name, Record[] Records)>();
        foreach ((string name, Func<BroadDesigns, BroadSample> design) in BroadDesigns.All.Where(pair => settings.Includes(pair.Key)))
        {
            var map = new UnitMap(BroadDesigns.Places, settings.Seed, name == "island" ? BroadDesigns.IslandPlaces : 0);
            BroadSample Draw(int index) => design(new BroadDesigns(map, Replications.Stream(settings, name, index)));
            var shared = new SharedWork(Draw(0));
            designs.Add((name, Replications.Run(settings, "broad." + name, 1_000, index => Replicate(Draw(index), shared))));
        }

        Summary.Header(
            "design",
            "default",
            "Efficient",
            "width ratio",
            "SCPC",
            "default CRS",
            "Efficient CRS",
            "default without the trend step"
        );
        foreach ((string name, Record[] records) in designs)
        {
            double Width(string method) => records.Values(method, 1).QuantileOf(0.5);
            string Size(string method) => $"{records.Values(method).Rejections():F3}";
            string Cell(string method) => $"{Size(method)} / {(double.IsFinite(Width(method)) ? $"{Width(method):F3}" : "inf")}";
            double ratio = Width("Efficient") / Width("default");
            Summary.Row(
                name,
                Cell("default"),
                Cell("Efficient"),
                double.IsFinite(ratio) ? $"{ratio:F2}" : "",
                Cell("SCPC"),
                Size("default CRS"),
                Size("Efficient CRS"),
                $"{records.Values("without trend").Average():F3}"
            );
        }

        WarningKind[] kinds =
        [
            WarningKind.TrendBinds,
            WarningKind.LongRangeDependence,
            WarningKind.DominantCluster,
            WarningKind.EstimatesDisagree,
        ];
        Summary.Header(["design: default / Efficient", .. kinds.Select(kind => kind.ToString()), "GLS disagrees", "refused"]);
        foreach ((string name, Record[] records) in designs)
        {
            string Shares(Func<string, double> share) => string.Join(" / ", Recipes.Select(recipe => $"{share(recipe.Name):F2}"));
            double Warned(string recipe, WarningKind kind) =>
                records.Count(record => record.GetValueOrDefault(recipe + " warnings", []).Contains((int)kind));
            Summary.Row([
                name,
                .. kinds.Select(kind => Shares(recipe => Warned(recipe, kind) / records.Length)),
                $"{records.Values("disagreement").Rejections():F2}",
                Shares(recipe => 1 - (double)records.Values(recipe).Length / records.Length),
            ]);
        }
    }

    private static Record Replicate(BroadSample sample, SharedWork shared)
    {
        RegressionFit fit = Regression.Fit(sample.Data, sample.Formula);
        var record = new Record { ["SCPC"] = Figures(Scpc.Run(Target.Of(fit, "x"), sample.Locations, shared.Benchmark, new()).Headline) };
        foreach ((string name, LearnedClustersOptions options) in Recipes)
        {
            if (shared.Infer(fit, options) is not { } result)
                continue;
            record[name] = Figures(result.Headline);
            record[name + " CRS"] = Figures(result.For(FewClusterMethod.Crs).Test);
            record[name + " warnings"] = [.. result.Headline.Warnings.Select(warning => (double)warning.Kind)];
            if (result.DisagreementPValue is { } pValue)
                record["disagreement"] = [pValue];
            else
                record["without trend"] = [RejectsWithoutTrend(result.Details[0]) ? 1 : 0];
        }

        return record;
    }

    /// <summary>The trend lowers the threshold, but leaves the sizes under the fitted covariance as they were.</summary>
    private static bool RejectsWithoutTrend(CalibratedTest im) =>
        Math.Max(im.Test.RawPValue, im.Chosen.Simulation.SizeAt(im.Test.RawPValue)) <= Summary.Level;

    /// <summary>The p-value and half the set's length.</summary>
    private static double[] Figures(TestResult test) =>
        [test.PValue, test.ConfidenceSet.Intervals.Sum(piece => piece.Upper - piece.Lower) / 2];

    /// <summary>What depends on the places alone, so that every replication would find the same.</summary>
    private sealed class SharedWork
    {
        private readonly LearnedCandidates candidates;

        public SharedWork(BroadSample sample)
        {
            RegressionFit fit = Regression.Fit(sample.Data, sample.Formula);
            candidates = new LearnedCandidates(fit, sample.Locations, new(), null);
            Benchmark = new Benchmark(new CellMap(sample.Locations.Resolve(fit.Sample)), new ScpcOptions().AverageCorrelation);
        }

        public Benchmark Benchmark { get; }

        /// <summary>Null for a refusal.</summary>
        public LearnedClustersResult Infer(RegressionFit fit, LearnedClustersOptions options) =>
            candidates.For(Target.Of(fit, "x"), options) is ({ Obstacle: null } shortlist, var clusterings)
                ? new LearnedClustersResult(Calibrator.Run(shortlist, null), clusterings)
                : null;
    }
}
