using ClusterInference.Calibration;
using ClusterInference.Cli.Arguments;
using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.FewClusters;
using ClusterInference.Reports;
using ClusterInference.Spatial;

namespace ClusterInference.Cli.Commands;

/// <summary>The <c>learn</c> command.</summary>
internal static class Learn
{
    private static readonly LearnedClustersOptions Defaults = new();

    private static readonly Flag MaxClusters = new(
        "--max-clusters",
        "G",
        "Without --partitions: try 2 to G clusters. Default: the cube root of the rows, up to 20."
    );
    private static readonly ChoiceFlag<(FewClusterMethod Test, bool MostPowerful)> Method = new(
        "--method",
        "The headline test; opti takes the one with the most simulated power. Default im.",
        ("im", (FewClusterMethod.Im, false)),
        ("crs", (FewClusterMethod.Crs, false)),
        ("cce", (FewClusterMethod.Cce, false)),
        ("opti", (FewClusterMethod.Im, true))
    );

    private static readonly Flag Draws = new("--draws", "N", $"Simulated samples for the calibration. Default {Defaults.Draws}.");
    private static readonly ChoiceFlag<CalibrationModel> Model = new(
        "--model",
        "What the covariance is fitted to. Default residuals.",
        ("residuals", CalibrationModel.Residuals),
        ("scores", CalibrationModel.Scores)
    );

    private static readonly ChoiceFlag<LikelihoodKind> Likelihood = new(
        "--likelihood",
        "How the likelihood is computed. Default: by the number of rows.",
        ("exact", LikelihoodKind.Exact),
        ("nearest-neighbor", LikelihoodKind.NearestNeighbor)
    );

    private static readonly Flag MinClusterSize = new(
        "--min-cluster-size",
        "N",
        $"Exclude partitions with a cluster of fewer rows. Default {Defaults.MinClusterSize}."
    );
    private static readonly Flag Restarts = new(
        "--restarts",
        "N",
        $"Without --partitions: random starts of k-medoids. Default {Defaults.Restarts}."
    );
    private static readonly Flag MaxIterations = new(
        "--max-iterations",
        "N",
        $"The most steps of the covariance fit. Default {Defaults.MaxIterations}."
    );

    private static readonly Flag Partitions = new("--partitions", "A,B", "Columns of cluster ids to choose among, instead of learning any.")
    {
        IsList = true,
    };
    private static readonly Flag PowerDistances = new(
        "--power-distances",
        "D,E",
        "The effects to choose clusters for, as distances from the null. Default: 0.25 to 2.75 standard errors."
    )
    {
        IsList = true,
    };

    public static Verb Verb { get; } =
        new(
            "learn",
            "Learn clusters from locations and test under spatial dependence.",
            [
                .. PlaceFlags.All,
                MaxClusters,
                Partitions,
                PowerDistances,
                CommonFlags.Published,
                Method,
                CommonFlags.Form,
                CommonFlags.CorrectCurvature,
                Draws,
                Model,
                Likelihood,
                MinClusterSize,
                Restarts,
                MaxIterations,
            ],
            [Verb.Counties + " --coef college --lonlat lon,lat --report counties.html"],
            Plan
        );

    private static Func<Context, Report> Plan(Given given)
    {
        string coefficient = given.Required(CommonFlags.Coefficient);
        Func<CancellationToken, Locations> places = PlaceFlags.Read(given);
        string? time = given.Text(CommonFlags.Time);
        bool published = given.Switch(CommonFlags.Published);
        string[] partitions = given.List(Partitions);
        CalibrationOptions options =
            partitions.Length > 0
                ? Calibration(given, published ? CalibrationOptions.Published : new CalibrationOptions())
                : Learning(given, published);

        return context =>
        {
            context.CheckFlags(given);
            Locations locations = time is null ? places(context.Token) : places(context.Token).WithTime(time);
            if (options is LearnedClustersOptions learning)
                return new Report("Inference with learned clusters").Add(
                    LearnedClusters.Infer(context.Fit, coefficient, locations, learning, context.Progress, context.Token)
                );
            IEnumerable<Grouping> candidates = partitions.Select(Grouping.FromColumn);
            return new Report("Inference on the best of the given partitions").Add(
                PartitionChoice.Infer(context.Fit, coefficient, locations, candidates, options, context.Progress, context.Token)
            );
        };
    }

    private static CalibrationOptions Learning(Given given, bool published)
    {
        LearnedClustersOptions preset = published ? LearnedClustersOptions.Published : Defaults;
        return Calibration(
            given,
            preset with
            {
                MaxClusters = given.Whole(MaxClusters),
                Restarts = given.Whole(Restarts) ?? preset.Restarts,
            }
        );
    }

    private static CalibrationOptions Calibration(Given given, CalibrationOptions preset) =>
        CommonFlags.Apply(given, preset) with
        {
            Method = given.Choice(Method)?.Test ?? preset.Method,
            MostPowerfulMethod = given.Choice(Method)?.MostPowerful ?? preset.MostPowerfulMethod,
            Form = given.Choice(CommonFlags.Form) ?? preset.Form,
            CorrectCurvature = given.Choice(CommonFlags.CorrectCurvature) ?? preset.CorrectCurvature,
            Draws = given.Whole(Draws) ?? preset.Draws,
            PowerDistances = given.Has(PowerDistances) ? given.Numbers(PowerDistances) : null,
            Model = given.Choice(Model) ?? preset.Model,
            Likelihood = given.Choice(Likelihood) ?? preset.Likelihood,
            MinClusterSize = given.Whole(MinClusterSize) ?? preset.MinClusterSize,
            MaxIterations = given.Whole(MaxIterations) ?? preset.MaxIterations,
        };
}
