using ClusterInference.Cli.Arguments;
using ClusterInference.Reports;
using ClusterInference.Results;
using ClusterInference.Variance;

namespace ClusterInference.Cli.Commands;

/// <summary>The <c>diagnose</c> command.</summary>
internal static class Diagnose
{
    public static Verb Verb { get; } =
        new(
            "diagnose",
            "Check whether ordinary clustered errors can be trusted, and what to use if not.",
            [CommonFlags.Cluster],
            [Verb.Counties + " --coef college --cluster state"],
            Plan
        );

    private static Func<Context, Report> Plan(Given given)
    {
        (string coefficient, string cluster) = (given.Required(CommonFlags.Coefficient), given.Required(CommonFlags.Cluster));
        TestOptions options = CommonFlags.Apply(given, new TestOptions());

        // The diagnostics' own tests are always of zero at 5%, so the user's hypothesis is tested separately.
        return context =>
            new Report("Cluster diagnostics")
                .Add(WaldTests.Infer(context.Fit, coefficient, StandardErrors.Cr1(cluster), options, context.Token), fit: context.Fit)
                .Add(WaldTests.Infer(context.Fit, coefficient, StandardErrors.Cr3(cluster), options, context.Token), fit: context.Fit)
                .Add(ClusterDiagnostics.Compute(context.Fit, coefficient, cluster, context.Token))
                .AddNote($"Clustered by {cluster}.");
    }
}
