using ClusterInference.Cli.Arguments;
using ClusterInference.Cli.Output;
using ClusterInference.Estimation;
using ClusterInference.Reports;
using ClusterInference.Results;
using ClusterInference.Variance;

namespace ClusterInference.Cli.Commands;

/// <summary>The <c>regress</c> command.</summary>
internal static class Regress
{
    private static readonly Flag Joint = new(
        "--joint",
        "A,B",
        "Also test that these are all zero: coefficients, sums of them, or patterns such as 'C(rel)[-*]' for pre-trends."
    )
    {
        IsList = true,
        HoldsTerms = true,
    };
    private static readonly Flag Delta = new(
        "--delta",
        "FUNCTION",
        "Test a smooth function by the delta method, such as 'x / (1 - lag(y))', in place of --coef."
    );
    private static readonly Flag Overidentification = new(
        "--overid",
        null,
        "Also test that the instruments agree: Hansen's J, or Sargan's test with --vcov classical."
    );

    public static Verb Verb { get; } =
        new(
            "regress",
            "Fit a regression with robust, clustered or Conley standard errors.",
            [.. ErrorFlags.All, Joint, Delta, Overidentification],
            [
                Verb.Counties + " --cluster state",
                Verb.Counties + " --coef college --cluster state --vcov cr2 --format json",
                Verb.Counties + " --cluster state --where \"lon > -100\" --coef \"college - income\" --joint college,income",
                Verb.Counties + " --vcov conley --lonlat lon,lat --cutoff 200",
                Verb.Counties + " --family poisson --cluster state",
            ],
            Plan
        );

    private static Func<Context, Report> Plan(Given given)
    {
        string? function = given.Text(Delta),
            coefficient = function is null ? given.Text(CommonFlags.Coefficient) : null;
        TestOptions options = CommonFlags.Apply(given, new TestOptions());
        var choice = new ErrorFlags(given, "regress");
        (string[] restrictions, bool testsInstruments) = (given.List(Joint), given.Switch(Overidentification));
        return context =>
        {
            (RegressionFit fit, StandardErrors errors) = (context.Fit, choice.Create(context.Token));
            var report = new Report("Regression");
            TestResult? test = coefficient is null ? null : WaldTests.Infer(fit, coefficient, errors, options, context.Token);
            test ??= function is null ? null : WaldTests.DeltaMethod(fit, function, errors, options, context.Token);
            report = test is null
                ? report.Add(WaldTests.Table(fit, errors, options, context.Token))
                : report.Add(test, fit: fit).AddNote($"Standard errors: {errors}.");
            if (choice.IsDefault)
                report = report.AddNote("Nothing is clustered: with neither --cluster nor --vcov, the standard errors are HC1.");
            if (restrictions.Length > 0)
                report = report.Add(WaldTests.Joint(fit, restrictions, errors, null, context.Token), fit);
            if (testsInstruments)
                report = report.Add(InstrumentTests.Overidentification(fit, errors, context.Token), fit);
            if (fit.EndogenousNames.Count == 0)
                return report;

            report = IfPossible(report, "first-stage F", () =>
                InstrumentTests.FirstStages(fit, errors, context.Token).Aggregate(report, (all, stage) => all.Add(stage, fit))
            );
            if (choice.Clusters is not [string cluster] || fit.EndogenousNames is not [string endogenous])
                return report.AddNote("No Anderson-Rubin set: it needs one cluster column and one endogenous regressor.");

            // A hypothesis about another coefficient says nothing about this one.
            TestOptions own =
                test is null || test.Coefficient == endogenous
                    ? options
                    : new TestOptions { Alpha = options.Alpha, MaxThreads = options.MaxThreads };
            return IfPossible(report, "Anderson-Rubin set", () =>
                report.Add(InstrumentTests.AndersonRubin(fit, endogenous, cluster, own, context.Token), fit: fit)
            );
        };
    }

    /// <summary>An extra that cannot be computed is reported as missing, with the reason, and does not cost the user the regression.</summary>
    private static Report IfPossible(Report report, string extra, Func<Report> extended)
    {
        try
        {
            return extended();
        }
        catch (InvalidInputException obstacle)
        {
            return report.AddNote($"No {extra}. {new Messages(Verb).Spell(obstacle.Wording)}");
        }
    }
}
