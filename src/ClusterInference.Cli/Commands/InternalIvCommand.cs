using ClusterInference.Cli.Arguments;
using ClusterInference.InternalInstruments;
using ClusterInference.Reports;

namespace ClusterInference.Cli.Commands;

/// <summary>The <c>internal-iv</c> command.</summary>
internal static class InternalIvCommand
{
    private static readonly ChoiceFlag<InternalIvModel> Model = new(
        "--model",
        "The equation that the controls get right. Default outcome.",
        ("outcome", InternalIvModel.Outcome),
        ("design", InternalIvModel.Design),
        ("doubly-robust", InternalIvModel.DoublyRobust)
    );

    private static readonly ChoiceFlag<InternalIvVariance> Variance = new(
        "--variance",
        "The variance estimate. Default jackknife.",
        ("jackknife", InternalIvVariance.Jackknife),
        ("cluster", InternalIvVariance.Cluster)
    );

    private static readonly Flag Predetermined = new(
        "--predetermined",
        "A,B",
        "Further regressors that may respond to errors. The tested one and the outcome's lags are always instrumented."
    )
    {
        IsList = true,
        HoldsTerms = true,
    };

    private static readonly Flag Efficient = new(
        "--efficient",
        null,
        "For a panel: centre the levels and weight by the regressor's fitted persistence. Often far more precise."
    );

    private static readonly ChoiceFlag<bool> CenterLevel = CommonFlags.YesOrNo(
        "--center-level",
        "Remove the regressors' level from the instrument. Default: yes when several are instrumented."
    );

    public static Verb Verb { get; } =
        new(
            "internal-iv",
            "Estimate under feedback or spillovers within clusters.",
            [CommonFlags.Cluster, .. ExclusionFlags.All, Predetermined, Model, Variance, CenterLevel, Efficient, CommonFlags.Published],
            [Verb.Counties + " --coef college --cluster state --exclusion distance --lonlat lon,lat --cutoff 40 --sweep 0,20,40"],
            Plan
        );

    private static Func<Context, Report> Plan(Given given)
    {
        (string coefficient, string cluster) = (given.Required(CommonFlags.Coefficient), given.Required(CommonFlags.Cluster));
        var patterns = new ExclusionFlags(given);
        InternalIvOptions preset = CommonFlags.Apply(
            given,
            CommonFlags.Preset(given, Efficient, new InternalIvOptions(), InternalIvOptions.Published, InternalIvOptions.Efficient)
        );
        InternalIvOptions options = preset with
        {
            Model = given.Choice(Model) ?? preset.Model,
            Variance = given.Choice(Variance) ?? preset.Variance,
            CenterLevel = given.Choice(CenterLevel) ?? preset.CenterLevel,
            Predetermined = given.List(Predetermined),
        };
        return context =>
        {
            Func<double?, Exclusion> exclusionAt = patterns.Load(context);

            // Built first, so that a bad value is refused before the long work.
            Dictionary<double, Exclusion> swept = patterns.SweepValues.Distinct().ToDictionary(value => value, value => exclusionAt(value));
            Report report = new Report("Internal-instrument IV with Anderson-Rubin inference")
                .Add(InternalIv.Infer(context.Fit, coefficient, cluster, exclusionAt(null), options, context.Progress, context.Token))
                .AddNote($"Clustered by {cluster}.");
            return swept.Count == 0
                ? report
                : report.Add(
                    InternalIv.Sweep(
                        context.Fit,
                        coefficient,
                        cluster,
                        patterns.SweepValues,
                        value => swept[value],
                        options,
                        context.Progress,
                        context.Token
                    )
                );
        };
    }
}
