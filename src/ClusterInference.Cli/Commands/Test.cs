using ClusterInference.Cli.Arguments;
using ClusterInference.FewClusters;
using ClusterInference.Reports;
using ClusterInference.Resampling;
using ClusterInference.Results;

namespace ClusterInference.Cli.Commands;

/// <summary>The <c>test</c> command.</summary>
internal static class Test
{
    private static readonly ScoreSubsamplingOptions Defaults = new();

    private static readonly ChoiceFlag<Kind> Method = new(
        "--method",
        "Ibragimov-Muller, sign changes, CR1 with G - 1 degrees of freedom, the wild or pairs bootstrap, or score subsampling.",
        ("im", Kind.Im),
        ("crs", Kind.Crs),
        ("cce", Kind.Cce),
        ("wild", Kind.Wild),
        ("pairs", Kind.Pairs),
        ("subsample", Kind.Subsample)
    );

    private static readonly Flag Draws = new("--draws", "N", $"For wild, pairs and subsample: the random draws. Default {Defaults.Draws}.");
    private static readonly ChoiceFlag<WildWeights> Weights = new(
        "--wild-weights",
        "For wild: the clusters' weights. Default rademacher.",
        ("rademacher", WildWeights.Rademacher),
        ("webb", WildWeights.Webb)
    );

    private static readonly ChoiceFlag<bool> ImposeNull = CommonFlags.YesOrNo(
        "--impose-null",
        "For wild: draw from the fit under the null. Default yes."
    );
    private static readonly Flag Size = new(
        "--subsample-size",
        "B",
        "For subsample: the clusters in each subset. Default: the least volatile size."
    );
    private static readonly Flag MinSize = new(
        "--min-subsample-size",
        "B",
        "For subsample without --subsample-size: the smallest size tried."
    );
    private static readonly Flag MaxSize = new(
        "--max-subsample-size",
        "B",
        "For subsample without --subsample-size: the largest size tried."
    );
    private static readonly Flag SizeCount = new(
        "--size-count",
        "N",
        $"For subsample without --subsample-size: the most sizes tried. Default {Defaults.SizeCount}."
    );
    private static readonly Flag Window = new(
        "--volatility-window",
        "N",
        $"For subsample without --subsample-size: the sizes compared on each side. Default {Defaults.VolatilityWindow}."
    );
    private static readonly ChoiceFlag<bool> Center = CommonFlags.YesOrNo(
        "--center-scores",
        "For subsample: use the residuals' scores. Default yes."
    );
    private static readonly ChoiceFlag<bool> Symmetric = CommonFlags.YesOrNo(
        "--symmetric",
        "For a two-sided subsample: one quantile of |t|. Default yes."
    );
    private static readonly ChoiceFlag<bool> Correction = CommonFlags.YesOrNo(
        "--finite-population",
        "For subsample: correct for drawing without replacement. Default yes."
    );
    private static readonly ChoiceFlag<bool> Floor = CommonFlags.YesOrNo(
        "--jackknife-floor",
        "For subsample: never give less than the CR3 interval. Default yes."
    );

    private enum Kind
    {
        Im,
        Crs,
        Cce,
        Wild,
        Pairs,
        Subsample,
    }

    public static Verb Verb { get; } =
        new(
            "test",
            "Test on given clusters that are few or very unequal.",
            [
                CommonFlags.Cluster,
                Method,
                CommonFlags.Published,
                CommonFlags.Form,
                CommonFlags.CorrectCurvature,
                Draws,
                Weights,
                ImposeNull,
                Size,
                MinSize,
                MaxSize,
                SizeCount,
                Window,
                Center,
                Symmetric,
                Correction,
                Floor,
            ],
            [
                Verb.Counties + " --coef college --cluster state --method wild --null 0.5",
                Verb.Counties + " --coef college --cluster state --method subsample --format latex",
            ],
            Plan
        );

    private static Func<Context, Report> Plan(Given given)
    {
        (string coefficient, string cluster) = (given.Required(CommonFlags.Coefficient), given.Required(CommonFlags.Cluster));
        Kind kind = given.Choice(Method) ?? throw given.Missing(Method);
        given.Method = $"test --method {given.Text(Method)}";

        // The bootstraps' defaults are already their published recipes.
        bool published = given.Switch(CommonFlags.Published);
        Func<Context, IInferenceResult> infer;
        switch (kind)
        {
            case Kind.Wild:
                WildBootstrapOptions wild = Resampling(given, new WildBootstrapOptions());
                wild = wild with
                {
                    Weights = given.Choice(Weights) ?? wild.Weights,
                    ImposeNull = given.Choice(ImposeNull) ?? wild.ImposeNull,
                };
                infer = context => WildBootstrap.Infer(context.Fit, coefficient, cluster, wild, context.Progress, context.Token);
                break;
            case Kind.Pairs:
                PairsBootstrapOptions pairs = Resampling(given, new PairsBootstrapOptions());
                infer = context => PairsBootstrap.Infer(context.Fit, coefficient, cluster, pairs, context.Progress, context.Token);
                break;
            case Kind.Subsample:
                ScoreSubsamplingOptions subsampling = Subsampling(given, published);
                infer = context => ScoreSubsampling.Infer(context.Fit, coefficient, cluster, subsampling, context.Progress, context.Token);
                break;
            default:
                FewClusterOptions few = FewClusters(given, kind, published);
                infer = context =>
                {
                    context.CheckFlags(given);
                    if (kind != Kind.Cce)
                        context.ExtendPage = page =>
                            page.Add(FewClusterTests.EstimateByCluster(context.Fit, coefficient, cluster), context.Fit);
                    return FewClusterTests.Infer(context.Fit, coefficient, cluster, few, context.Token);
                };
                break;
        }

        return context => new Report("Test on given clusters").Add(infer(context), fit: context.Fit).AddNote($"Clustered by {cluster}.");
    }

    private static T Resampling<T>(Given given, T preset)
        where T : ResamplingOptions => CommonFlags.Apply(given, preset) with { Draws = given.Whole(Draws) ?? preset.Draws };

    private static FewClusterOptions FewClusters(Given given, Kind kind, bool published)
    {
        FewClusterOptions preset = CommonFlags.Apply(given, published ? FewClusterOptions.Published : new FewClusterOptions());
        return preset with
        {
            Method = kind switch
            {
                Kind.Im => FewClusterMethod.Im,
                Kind.Crs => FewClusterMethod.Crs,
                _ => FewClusterMethod.Cce,
            },
            Form = given.Choice(CommonFlags.Form) ?? preset.Form,
            CorrectCurvature = kind != Kind.Cce && given.Choice(CommonFlags.CorrectCurvature) == true,
        };
    }

    private static ScoreSubsamplingOptions Subsampling(Given given, bool published)
    {
        ScoreSubsamplingOptions options = Resampling(given, published ? ScoreSubsamplingOptions.Published : Defaults);
        options = options with
        {
            SubsampleSize = given.Whole(Size),
            CenterScores = given.Choice(Center) ?? options.CenterScores,
            Symmetric = (options.Alternative == Alternative.TwoSided ? given.Choice(Symmetric) : null) ?? options.Symmetric,
            FinitePopulationCorrection = given.Choice(Correction) ?? options.FinitePopulationCorrection,
            JackknifeFloor = given.Choice(Floor) ?? options.JackknifeFloor,
        };
        return options.SubsampleSize is not null
            ? options
            : options with
            {
                MinSubsampleSize = given.Whole(MinSize),
                MaxSubsampleSize = given.Whole(MaxSize),
                SizeCount = given.Whole(SizeCount) ?? options.SizeCount,
                VolatilityWindow = given.Whole(Window) ?? options.VolatilityWindow,
            };
    }
}
