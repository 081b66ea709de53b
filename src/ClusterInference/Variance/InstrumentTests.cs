using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Variance;

/// <summary>The strength of a 2SLS fit's instruments, and a test that does not depend on it.</summary>
public static class InstrumentTests
{
    /// <summary>
    /// The first-stage F of each endogenous regressor. With several regressors, a large F for each does not show that the
    /// instruments can tell them apart; the conditional F and Cragg and Donald's do.
    /// </summary>
    /// <param name="fit">A 2SLS fit.</param>
    /// <param name="errors">How to estimate the first stage's covariance; use the same as for the main test.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static IReadOnlyList<FirstStage> FirstStages(
        RegressionFit fit,
        StandardErrors errors,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(fit);
        ArgumentNullException.ThrowIfNull(errors);
        using Work.Scope scope = Work.Enter(fit.Options.MaxThreads, cancellationToken);
        Solution solution = Instrumented(fit);
        Design design = solution.Design;
        Solution[] stages = Array.ConvertAll(design.Endogenous, regressor => InstrumentStrength.FirstStage(solution, regressor));
        if (Array.Find(stages, stage => stage.IsPerfect) is { } perfect)
            throw Guard.Invalid(
                $"The instruments and controls predict '{perfect.Design.Outcome.Name}' perfectly, so its first-stage F is infinite. Treat it as exogenous."
            );
        var strength = new InstrumentStrength(solution, stage => errors.Estimate(stage, fit.Sample));
        InferenceWarning[] weak = [.. strength.Warnings(ModelChecks.WaldConsequence(solution))];
        double craggDonald = InstrumentStrength.CraggDonald(solution, stages);
        JointTestResult Test(Solution stage, StandardErrors kind)
        {
            (string Name, double[] Contrast)[] instruments =
            [
                .. design.Instruments.Select((instrument, j) => (instrument.Name, stage.Unit(design.Exogenous.Length + j))),
            ];
            Sandwich sandwich = kind.Estimate(stage, fit.Sample);
            var checks = new ModelChecks(fit, sandwich.Allows, stage);
            string? period = Format.Periods(fit.TimePeriod, sandwich.Allows.TimePeriod);
            return WaldTests.Joint(
                stage,
                kind.Name,
                sandwich,
                instruments,
                new double[instruments.Length],
                own => checks.Warnings([.. own, .. weak], instruments),
                period
            );
        }

        return [.. stages.Zip(strength.Conditional, (stage, conditional) => new FirstStage(
                    stage.Design.Outcome.Name,
                    Test(stage, errors),
                    Test(stage, StandardErrors.Classical)
                )
                {
                    ConditionalF = conditional.Robust,
                    CraggDonaldF = craggDonald,
                    IsOneOfSeveral = stages.Length > 1,
                })];
    }

    /// <summary>
    /// The clustered (CR1) Anderson–Rubin test of the one endogenous regressor, valid however weak the instruments. With one
    /// instrument the statistic is a t; with several it is an F, and an empty set says that they disagree.
    /// </summary>
    /// <param name="fit">A 2SLS fit with one endogenous regressor.</param>
    /// <param name="coefficient">That regressor's name.</param>
    /// <param name="clusters">A column's name or a partition.</param>
    /// <param name="options">The hypothesis. With several instruments it must be two-sided.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static TestResult AndersonRubin(
        RegressionFit fit,
        string coefficient,
        Grouping clusters,
        TestOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        const string Method = "Anderson-Rubin (CR1)";
        ArgumentNullException.ThrowIfNull(clusters);
        using Work.Scope scope = (options ??= new TestOptions()).Begin(cancellationToken);
        Solution solution = Instrumented(fit);
        if (solution.Design.Endogenous.Length > 1 || fit.IndexOf(coefficient) != solution.Width - 1)
            throw Guard.Invalid(
                $"The Anderson-Rubin test needs '{coefficient}' to be the model's only endogenous regressor, but those are {Guard.List(fit.EndogenousNames)}. Use a Wald test instead."
            );
        (Partition partition, ReducedForm reduced, string name) = (
            clusters.Clusters(fit.Sample),
            ReducedForm.Of(solution),
            solution.Names[^1]
        );
        TestResult result;
        if (solution.Design.Instruments.Length == 1)
        {
            LinearRatio ratio = reduced.ClusteredRatio(partition);
            result = StudentTest.Run(Method, name, ratio, partition.ClusterCount - 1, options).Warn(ratio.Warnings(options.Alternative));
        }
        else
        {
            result = new JointAndersonRubin(reduced, partition).Run(new TestResult(Method, name, options));
        }

        return ModelChecks
            .Clustered(fit, partition, andersonRubin: true)
            .Finish(result, solution.Unit(solution.Width - 1))
            .Warn(IgnoredSettings.Beyond<TestOptions>(options));
    }

    private static Solution Instrumented(RegressionFit fit)
    {
        ArgumentNullException.ThrowIfNull(fit);
        return fit.Solution.IsInstrumented
            ? fit.Solution
            : throw Guard.Invalid($"The fit has no instruments. Add a part such as '| x ~ z' to its formula.");
    }
}
