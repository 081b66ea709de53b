using ClusterInference.Calibration;
using ClusterInference.Clustering;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Studies.Harness;
using ClusterInference.Threading;

namespace ClusterInference.Studies.Learned;

/// <summary>
/// Runs every method on one design. Each test is equivariant, so its power against θ is its rejection rate of the null value −θ
/// on data with a true value of 0, and one calibration per replication gives a whole power curve.
/// </summary>
internal sealed class SpatialStudy
{
    /// <summary>The true values, in the design's unit, at which p-values are recorded.</summary>
    public static readonly double[] Steps = [-4, -3, -2, -1, 0, 1, 2, 3, 4];

    public static readonly int Null = Array.IndexOf(Steps, 0);

    public static readonly int[] FixedCounts = [2, 6, 10];

    private static readonly Locations Where = Locations.Planar("east", "north").WithTime("period");

    private readonly StudySettings settings;
    private readonly SpatialDesign design;
    private readonly Map map;
    private readonly SpatialProcess process;
    private readonly double unit;

    public SpatialStudy(StudySettings settings, SpatialDesign design)
    {
        (this.settings, this.design) = (settings, design);
        map = design.IsLarge ? Map.Read(settings).Tiled() : Map.Read(settings);
        process = new SpatialProcess(design, map);
        unit = design.Unit ?? Math.Sqrt(Work.Map(design.Replications, index => Math.Pow(Draw(index)["x"], 2)).Average());
    }

    public Record[] Comparators()
    {
        var comparators = new Comparators(map);
        return Run("comparators", index =>
        {
            Target target = Target.Of(Draw(index), "x");
            var record = new Record();
            foreach (
                (string method, Func<double, double> pValue) in comparators.Tests(target, Replications.Stream(settings, "pairs", index))
            )
                (record[method], record[method + ".estimate"]) = (Curve(pValue), [target.Estimate]);
            return record;
        });
    }

    public Record[] Learned(bool published)
    {
        LearnedClustersOptions options = published ? LearnedClustersOptions.Published : new();
        options = options with { Partitions = PartitionsFor(Draw(0), Where, options) };
        return Run(published ? "published" : "default", index =>
        {
            RegressionFit fit = Draw(index);
            try
            {
                return Describe(LearnedClusters.Infer(fit, "x", Where, options));
            }
            catch (InvalidInputException) when (design.Twist is Twist.RegionalTreatment or Twist.DiscreteRegressor)
            {
                // A discrete regressor can be constant in some cluster of every candidate. The tables count these refusals.
                return [];
            }
        });
    }

    /// <summary>The candidates depend on the places alone, so every replication would learn these same ones.</summary>
    public static Partition[] PartitionsFor(RegressionFit fit, Locations locations, LearnedClustersOptions options) =>
        [
            .. Enumerable
                .Range(2, options.MostClusters(locations.Resolve(fit.Sample)) - 1)
                .Select(count => KMedoids.Cluster(locations.ReadFrom(fit.Data), count).Partition),
        ];

    private RegressionFit Draw(int index) => process.Draw(Replications.Stream(settings, design.Name, index));

    private Record[] Run(string part, Func<int, Record> replicate) =>
        Replications.Run(settings, $"{design.Name}.{part}.{map.Fingerprint}", design.Replications, replicate);

    private double[] Curve(Func<double, double> pValue) => Array.ConvertAll(Steps, step => pValue(-step * unit));

    private Record Describe(LearnedClustersResult result)
    {
        Target target = result.Choice.Target;
        var refits = new Dictionary<Partition, ClusterFits>();
        double PValue(Candidate candidate, double value)
        {
            if (!refits.TryGetValue(candidate.Partition, out ClusterFits fits))
                refits[candidate.Partition] = fits = new ClusterFits(target, candidate.Partition);
            ClusterTest test = candidate.Method.On(target, candidate.Partition, candidate.Form, () =>
                new ClusterEvidence(fits, candidate.Form)
            );
            TestResult raw = test.Run(new FewClusterOptions { NullValue = value });
            return candidate.Simulation.Calibrate(raw.PValue);
        }

        var record = new Record { ["warned"] = [result.Warnings.Any(warning => warning.Kind == WarningKind.LongRangeDependence) ? 1 : 0] };
        void Add(string name, CalibratedTest test)
        {
            record[name] = Curve(value => PValue(test.Chosen, value));
            record[name + ".estimate"] = [test.Test.Estimate];
            record[name + ".choice"] =
            [
                test.Chosen.Partition.ClusterCount,
                test.Chosen.Size.Value,
                test.Chosen.Power.Value,
                (int)test.Chosen.Method,
            ];
        }

        TestForm form = result.Details[0].Chosen.Form;
        foreach (CalibratedTest test in result.Details)
            Add(test.Chosen.Method.ToString().ToUpperInvariant() + (test.Chosen.Form == form ? "" : " Wald"), test);
        Add("OPTI", result.Details.Where(test => test.Chosen.Form == form).MaxBy(test => test.Chosen.Power));
        foreach (
            Candidate candidate in result.Candidates.Where(one =>
                one.Form == form && one.Power is not null && FixedCounts.Contains(one.Partition.ClusterCount)
            )
        )
            record[$"{candidate.Method.ToString().ToUpperInvariant()}.G{candidate.Partition.ClusterCount}"] = [PValue(candidate, 0)];
        return record;
    }
}
