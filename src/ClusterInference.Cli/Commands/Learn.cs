using ClusterInference.Calibration;
using ClusterInference.Cli.Arguments;
using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Guards;
using ClusterInference.IO;
using ClusterInference.Reports;
using ClusterInference.Spatial;

namespace ClusterInference.Cli.Commands;

/// <summary>The <c>learn</c> command.</summary>
internal static class Learn
{
    public static readonly Flag SaveClusters = new(
        "--save-clusters",
        "OUT.csv",
        "With --coef: also write the data, with the headline test's clusters in a new column, learned_cluster."
    );

    private const string ClusterColumn = "learned_cluster";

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

    private static readonly Flag Efficient = new(
        "--efficient",
        null,
        "Local trends, smooth kernels, GLS and precision weights. Far narrower under strong dependence, but more exposed to measurement error."
    );

    private static readonly ChoiceFlag<bool> LocalTrends = PartOfEfficient(
        "--local-trends",
        "Control for the coordinates in each cluster."
    );
    private static readonly ChoiceFlag<bool> SmoothKernels = PartOfEfficient("--smooth-kernels", "Also try smoother covariances.");
    private static readonly ChoiceFlag<bool> ClusterGls = PartOfEfficient("--cluster-gls", "Estimate each cluster by GLS.");
    private static readonly ChoiceFlag<bool> PrecisionWeights = PartOfEfficient(
        "--precision-weights",
        "Weight the clusters by capped precision."
    );
    private static readonly ChoiceFlag<bool> CalibrateForTrend = CommonFlags.YesOrNo(
        "--calibrate-for-trend",
        "Make a test stricter where the errors' linear trend would make it reject too often. Default yes."
    );

    private static readonly ChoiceFlag<bool> SkipUnidentified = CommonFlags.YesOrNo(
        "--skip-unidentified",
        "If every partition has a cluster that cannot identify the coefficient, answer from the others. Default yes."
    );

    public static Verb Verb { get; } =
        new(
            "learn",
            "Learn clusters from locations and test one coefficient, or all, under spatial dependence.",
            [
                .. PlaceFlags.All,
                MaxClusters,
                Partitions,
                PowerDistances,
                CommonFlags.Published,
                Efficient,
                LocalTrends,
                SmoothKernels,
                ClusterGls,
                PrecisionWeights,
                CalibrateForTrend,
                SkipUnidentified,
                Method,
                CommonFlags.Form,
                CommonFlags.CorrectCurvature,
                Draws,
                Model,
                Likelihood,
                MinClusterSize,
                Restarts,
                MaxIterations,
                SaveClusters,
            ],
            [Verb.Counties + " --coef college --lonlat lon,lat --report counties.html"],
            Plan
        );

    private static ChoiceFlag<bool> PartOfEfficient(string name, string description) =>
        CommonFlags.YesOrNo(name, description + " Default: yes with --efficient, else no.");

    private static Func<Context, Report> Plan(Given given)
    {
        string? coefficient = given.Text(CommonFlags.Coefficient),
            time = given.Text(CommonFlags.Time);
        if (given.Text(SaveClusters) is { } path)
        {
            CsvExtensions.CheckName(path);
            given.Required(CommonFlags.Coefficient, SaveClusters.Name);
        }

        Func<CancellationToken, Locations> places = PlaceFlags.Read(given);
        Grouping[] partitions = [.. given.List(Partitions).Select(Grouping.FromColumn)];
        LearnedClustersOptions options = Options(
            given,
            CommonFlags.Preset(given, Efficient, Defaults, LearnedClustersOptions.Published, LearnedClustersOptions.Efficient)
        );
        if (partitions.Length == 0)
            options = options with { MaxClusters = given.Whole(MaxClusters), Restarts = given.Whole(Restarts) ?? options.Restarts };

        return context =>
        {
            context.CheckFlags(given);
            (RegressionFit fit, Locations locations) = (
                context.Fit,
                time is null ? places(context.Token) : places(context.Token).WithTime(time)
            );
            var report = new Report(
                partitions.Length == 0 ? "Inference with learned clusters" : "Inference on the best of the given partitions"
            );
            if (coefficient is null)
            {
                Partition[]? own = partitions.Length == 0 ? null : PartitionChoice.Check(partitions, fit, options);
                return report.Add(
                    LearnedClusters.Table(fit, locations, options with { Partitions = own }, context.Progress, context.Token)
                );
            }

            if (given.Has(SaveClusters))
                CheckSavable(fit.Data);
            CalibrationResult result =
                partitions.Length == 0
                    ? LearnedClusters.Infer(fit, coefficient, locations, options, context.Progress, context.Token)
                    : PartitionChoice.Infer(
                        fit,
                        coefficient,
                        locations,
                        partitions,
                        options with
                        {
                            MaxClustersFromPlaces = false,
                        },
                        context.Progress,
                        context.Token
                    );
            if (given.Has(SaveClusters))
                context.DataToSave = fit.Data.With(fit.ToColumn(ClusterColumn, result.Partition));
            return report.Add(result);
        };
    }

    /// <summary>What would stop the saving must do so before the work.</summary>
    private static void CheckSavable(Dataset data)
    {
        if (data.ColumnNames.Contains(ClusterColumn))
            throw new InvalidInputException(
                $"The data already have a column '{ClusterColumn}', which {SaveClusters.Name} would replace. Rename it in the file."
            );
        if (data.Columns.FirstOrDefault(column => column.Fault is not null) is { } doubtful)
            throw Guard.Invalid($"{SaveClusters.Name} writes every column. {doubtful.Fault}");
    }

    private static LearnedClustersOptions Options(Given given, LearnedClustersOptions preset) =>
        CommonFlags.Apply(given, preset) with
        {
            LocalTrends = given.Choice(LocalTrends) ?? preset.LocalTrends,
            SmoothKernels = given.Choice(SmoothKernels) ?? preset.SmoothKernels,
            ClusterGls = given.Choice(ClusterGls) ?? preset.ClusterGls,
            PrecisionWeights = given.Choice(PrecisionWeights) ?? preset.PrecisionWeights,
            CalibrateForTrend = given.Choice(CalibrateForTrend) ?? preset.CalibrateForTrend,
            SkipUnidentified = given.Choice(SkipUnidentified) ?? preset.SkipUnidentified,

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
