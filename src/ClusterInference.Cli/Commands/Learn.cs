using ClusterInference.Calibration;
using ClusterInference.Cli.Arguments;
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
        "Try 2 to G clusters. Default: the cube root of the rows, up to 20."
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
    private static readonly Flag Restarts = new("--restarts", "N", $"Random starts of k-medoids. Default {Defaults.Restarts}.");
    private static readonly Flag MaxIterations = new(
        "--max-iterations",
        "N",
        $"The most steps of the covariance fit. Default {Defaults.MaxIterations}."
    );

    public static Verb Verb { get; } =
        new(
            "learn",
            "Learn clusters from locations and test under spatial dependence.",
            [
                .. PlaceFlags.All,
                MaxClusters,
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
        LearnedClustersOptions preset = CommonFlags.Apply(
            given,
            given.Switch(CommonFlags.Published) ? LearnedClustersOptions.Published : Defaults
        );
        LearnedClustersOptions options = preset with
        {
            MaxClusters = given.Whole(MaxClusters),
            Method = given.Choice(Method)?.Test ?? preset.Method,
            MostPowerfulMethod = given.Choice(Method)?.MostPowerful ?? preset.MostPowerfulMethod,
            Form = given.Choice(CommonFlags.Form) ?? preset.Form,
            CorrectCurvature = given.Choice(CommonFlags.CorrectCurvature) ?? preset.CorrectCurvature,
            Draws = given.Whole(Draws) ?? preset.Draws,
            Model = given.Choice(Model) ?? preset.Model,
            Likelihood = given.Choice(Likelihood) ?? preset.Likelihood,
            MinClusterSize = given.Whole(MinClusterSize) ?? preset.MinClusterSize,
            Restarts = given.Whole(Restarts) ?? preset.Restarts,
            MaxIterations = given.Whole(MaxIterations) ?? preset.MaxIterations,
        };
        return context =>
        {
            context.CheckFlags(given);
            Locations locations = places(context.Token);
            return new Report("Inference with learned clusters").Add(
                LearnedClusters.Infer(
                    context.Fit,
                    coefficient,
                    time is null ? locations : locations.WithTime(time),
                    options,
                    context.Progress,
                    context.Token
                )
            );
        };
    }
}
