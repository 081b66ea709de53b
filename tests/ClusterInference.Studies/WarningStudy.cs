using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.InternalInstruments;
using ClusterInference.Numerics;
using ClusterInference.Resampling;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Studies.Harness;
using ClusterInference.Variance;
using Method = System.Func<ClusterInference.Estimation.RegressionFit, ClusterInference.Results.IInferenceResult>;

namespace ClusterInference.Studies;

/// <summary>How often each method warns when nothing is wrong.</summary>
internal static class WarningStudy
{
    // These report what was done, and cast no doubt on the result.
    private static readonly WarningKind[] Notes =
    [
        WarningKind.RowsDropped,
        WarningKind.FloorBinds,
        WarningKind.TrendBinds,
        WarningKind.CovarianceRepaired,
    ];

    private static readonly Locations Map = Locations.Planar("east", "north");
    private static readonly Exclusion Weak = Exclusion.WeakExogeneity("t");

    public static void Run(StudySettings settings)
    {
        Design[] designs =
        [
            .. from clusters in (int[])[6, 12, 50]
            from model in Models("g")
            select new Design(
                $"clusters-{clusters}-{model.Name}",
                random => Clustered(random, clusters),
                model.Formula,
                GivenClusters(model.Tested, clusters, model.Name == "two-instruments" ? 2 : 1)
            ),
            .. from places in (int[])[150, 400]
            from range in (double[])[0, 0.08]
            from model in Models("").Where(model => model.Name != "effects")
            select new Design(
                $"map-{places}-{range}-{model.Name}",
                random => Spatial(random, places, range),
                model.Formula,
                OnAMap(model.Tested)
            ),
            .. from units in (int[])[20, 30, 200]
            select new Design($"policy-{units}", random => Panel(random, units, 0), "y ~ policy + w | g + t", OnAPanel("policy")),
            .. from units in (int[])[20, 30, 200]
            select new Design($"feedback-{units}", random => Panel(random, units, 0), "y ~ x + w | g + t", WithFeedback("x")),
            .. from units in (int[])[50, 200]
            select new Design($"dynamic-{units}", random => Panel(random, units, 0.5), "y ~ x + lag(y) + w | g + t", WithFeedback("x")),
        ];
        Summary.Header("design", "samples with any doubt, for the method with most", "that method", "its commonest doubt");
        foreach (Design design in designs.Where(design => settings.Includes(design.Name)))
        {
            Record[] records = Replications.Run(settings, design.Name, 400, index =>
                Replicate(design, Replications.Stream(settings, design.Name, index))
            );
            double Share(string method) => records.Average(record => record[method].Length > 0 ? 1.0 : 0);
            string worst = design.Methods.Keys.MaxBy(Share);
            IEnumerable<WarningKind> kinds = records.SelectMany(record => record[worst]).Select(kind => (WarningKind)kind);
            string commonest = kinds.Any() ? kinds.CountBy(kind => kind).MaxBy(count => count.Value).Key.ToString() : "";
            Summary.Row(design.Name, $"{Share(worst):F3}", commonest == "" ? "" : worst, commonest);
        }
    }

    private static (string Name, string Formula, string Tested)[] Models(string effect) =>
        [
            ("ols", "y ~ x + w", "x"),
            ("effects", $"y ~ x + w | {effect}", "x"),
            ("iv", "y ~ w | endog ~ z", "endog"),
            ("two-instruments", "y ~ w | endog ~ z + z2", "endog"),
        ];

    private static Record Replicate(Design design, RandomStream random)
    {
        RegressionFit fit = Regression.Fit(design.Draw(random), design.Formula);
        var record = new Record();
        foreach ((string name, Method method) in design.Methods)
            record[name] = [.. method(fit).Warnings.Select(warning => warning.Kind).Except(Notes).Select(kind => (double)kind)];
        return record;
    }

    private static Dictionary<string, Method> GivenClusters(string tested, int clusters, int instruments)
    {
        Dictionary<string, Method> methods = Wald(
            tested,
            StandardErrors.Hc1,
            StandardErrors.Cr1("g"),
            StandardErrors.Cr2("g"),
            StandardErrors.Cr3("g")
        );
        foreach (FewClusterMethod few in Enum.GetValues<FewClusterMethod>())
            methods[few.ToString()] = fit => FewClusterTests.Infer(fit, tested, "g", new() { Method = few });
        methods["pairs"] = fit => PairsBootstrap.Infer(fit, tested, "g", new() { Draws = 199 });

        // With two instruments on six clusters that test is not sound: the study of remedies measures its size.
        if (tested == "endog" && (instruments == 1 || clusters >= 12))
            methods["Anderson-Rubin"] = fit => InstrumentTests.AndersonRubin(fit, tested, "g");
        if (tested != "endog")
            methods["wild"] = fit => WildBootstrap.Infer(fit, tested, "g", new() { Draws = 199, Weights = WildWeights.Webb });
        if (tested != "endog" && clusters >= 12)
            methods["subsampling"] = fit => ScoreSubsampling.Infer(fit, tested, "g", new() { Draws = 199 });
        return methods;
    }

    private static Dictionary<string, Method> OnAMap(string tested) =>
        new(Wald(tested, StandardErrors.Conley(Map, 0.12)))
        {
            ["learned clusters"] = fit => LearnedClusters.Infer(fit, tested, Map, new() { Draws = 1_000, Restarts = 4 }),
        };

    private static Dictionary<string, Method> OnAPanel(string tested) =>
        Wald(tested, StandardErrors.Hc1, StandardErrors.Cr1("g"), StandardErrors.TwoWay("g", "t"), StandardErrors.Conley(Map, 0.15));

    private static Dictionary<string, Method> WithFeedback(string tested) =>
        new()
        {
            ["internal IV"] = fit => InternalIv.Infer(fit, tested, "g", Weak),
            ["Efficient"] = fit => InternalIv.Infer(fit, tested, "g", Weak, InternalIvOptions.Efficient),
        };

    private static Dictionary<string, Method> Wald(string tested, params StandardErrors[] kinds) =>
        kinds.ToDictionary(errors => errors.Name, Method (errors) => fit => WaldTests.Infer(fit, tested, errors));

    /// <summary>Clusters of 30 to 60 rows. A fifth of every variable's variance is shared within a cluster.</summary>
    private static Dataset Clustered(RandomStream random, int clusters)
    {
        int[] ids = [.. Enumerable.Range(0, clusters).SelectMany(g => Enumerable.Repeat(g, 30 + random.NextIndex(31)))];
        double[] Variable() =>
            Vectors.Combine([random.Normals(ids.Length), Vectors.Gather(random.Normals(clusters), ids)], [1, 0.5], ids.Length);
        return Variables(Variable).With(Column.Numbers("g", ids));
    }

    /// <summary>Places on the unit square. Every variable is a Gaussian field with an exponential correlation of this range.</summary>
    private static Dataset Spatial(RandomStream random, int places, double range)
    {
        double[] east = Uniforms(random, places),
            north = Uniforms(random, places);
        double Correlation(int a, int b) => a == b ? 1 : Math.Exp(-double.Hypot(east[a] - east[b], north[a] - north[b]) / range);
        double[][] factor =
        [
            .. Enumerable.Range(0, places).Select(a => Enumerable.Range(0, places).Select(b => Correlation(a, b)).ToArray()),
        ];
        Triangular.Cholesky(factor, _ => 0);
        return Variables(() => Vectors.Multiply(factor, random.Normals(places)))
            .With(Column.Numbers("east", east), Column.Numbers("north", north));
    }

    /// <summary>The first instrument explains about two thirds of the endogenous regressor.</summary>
    private static Dataset Variables(Func<double[]> draw)
    {
        (double[] x, double[] w, double[] z, double[] z2, double[] error) = (draw(), draw(), draw(), draw(), draw());
        return new Dataset(
            Column.Numbers("y", Vectors.Combine([w, error], [1, 1], x.Length)),
            Column.Numbers("endog", Vectors.Combine([z, z2, error, draw()], [1, 0.5, 0.5, 0.25], x.Length)),
            Column.Numbers("x", x),
            Column.Numbers("w", w),
            Column.Numbers("z", z),
            Column.Numbers("z2", z2)
        );
    }

    /// <summary>Eight periods. Every other unit adopts a policy in one of the middle four, and x gains 0.6 of the last error.</summary>
    private static Dataset Panel(RandomStream random, int units, double persistence)
    {
        var rows = new List<PanelRow>();
        for (int g = 0; g < units; g++)
        {
            (double effect, double east, double north, double y, double error) = (
                random.NextNormal(),
                random.NextDouble(),
                random.NextDouble(),
                0,
                0
            );
            int adoption = g % 2 == 0 ? 2 + random.NextIndex(4) : int.MaxValue;
            for (int t = -20; t < 8; t++)
            {
                (double x, double w) = (0.6 * error + random.NextNormal(), random.NextNormal());
                y = effect + persistence * y + x + w + (error = random.NextNormal());
                if (t >= 0)
                    rows.Add(new(g, t, y, x, w, t >= adoption, east, north));
            }
        }

        return Dataset.FromRecords(rows).WithPanel("g", "t");
    }

    private static double[] Uniforms(RandomStream random, int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble())];

    private sealed record PanelRow(int G, int T, double Y, double X, double W, bool Policy, double East, double North);

    private sealed record Design(string Name, Func<RandomStream, Dataset> Draw, string Formula, Dictionary<string, Method> Methods);
}
