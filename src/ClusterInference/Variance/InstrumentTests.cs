using System.ComponentModel;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Hypotheses;
using ClusterInference.Results;
using ClusterInference.Threading;

namespace ClusterInference.Variance;

/// <summary>The strength of a 2SLS fit's instruments, and a test that does not depend on it.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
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
        using Work.Scope scope = fit.Begin(cancellationToken);
        LinearModel model = Instrumented(fit);
        LinearModel[] stages = Array.ConvertAll(model.Terms.Endogenous, model.FirstStage);
        if (Array.Find(stages, stage => stage.IsPerfect) is { } perfect)
            throw Guard.Invalid(
                $"The instruments and controls predict '{perfect.Terms.Outcome.Name}' perfectly, so its first-stage F is infinite. Treat it as exogenous."
            );

        // With one regressor, its first stage is also the conditional one, so the covariance is estimated once.
        Dictionary<FittedModel, CovarianceEstimate> known = [];
        CovarianceEstimate Robust(FittedModel stage) =>
            known.GetValueOrDefault(stage) ?? (known[stage] = errors.Estimate(stage, fit.Sample));
        var strength = new InstrumentStrength(fit, Robust, stages);
        InferenceWarning[] weak = [.. strength.Warnings(ModelChecks.WaldConsequence(model))];
        double craggDonald = strength.CraggDonald(stages);

        JointTestResult Test(LinearModel stage, StandardErrors kind)
        {
            Target[] instruments = InstrumentStrength.Instruments(fit, stage);
            CovarianceEstimate covariance = kind == errors ? Robust(stage) : kind.Estimate(stage, fit.Sample);
            var checks = new ModelChecks(fit, covariance.Allows, stage);
            return WaldTests.Joint(kind.Name, covariance, instruments, new double[instruments.Length], checks, weak);
        }

        FirstStage Describe(LinearModel stage, int at) =>
            new(stage.Terms.Outcome.Name, Test(stage, errors), Test(stage, StandardErrors.Classical))
            {
                ConditionalF = strength.Conditional[at].Robust,
                CraggDonaldF = craggDonald,
                IsOneOfSeveral = stages.Length > 1,
            };

        return [.. stages.Select(Describe)];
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
        using Work.Scope scope = (options ??= new TestOptions()).Begin(fit, cancellationToken);
        LinearModel model = Instrumented(fit);
        if (model.Terms.Endogenous.Length > 1 || fit.IndexOf(coefficient) != model.Width - 1)
            throw Guard.Invalid(
                $"The Anderson-Rubin test needs '{coefficient}' to be the model's only endogenous regressor, but those are {Guard.List(fit.EndogenousNames)}. Use a Wald test instead."
            );
        (Partition partition, Target target) = (clusters.Clusters(fit.Sample), Target.Of(fit, coefficient));
        ReducedForm reduced = ReducedForm.Of(target);

        TestResult result;
        if (model.Terms.Instruments.Length == 1)
        {
            LinearRatio ratio = AndersonRubinRatio.Of(reduced, partition);
            result = StudentTest
                .Run(Method, target.Name, ratio, partition.ClusterCount - 1, options)
                .Warn(ratio.Warnings(options.Alternative));
        }
        else
        {
            IEnumerable<int> places = Enumerable.Range(reduced.FirstInstrument, model.Terms.Instruments.Length);
            Target[] instruments = [.. places.Select(j => Target.Of(fit, reduced.FirstStage, j))];
            result = new JointAndersonRubin(reduced, partition)
                .Run(new TestResult(Method, target.Name, options))
                .Warn(JointTestSize.OfInstruments(instruments, partition));
        }

        return ModelChecks
            .Clustered(fit, partition, andersonRubin: true)
            .Finish(result, target)
            .Warn(IgnoredSettings.Beyond<TestOptions>(options));
    }

    /// <summary>
    /// Tests whether the instruments agree: by Sargan's statistic under <see cref="StandardErrors.Classical"/>, and otherwise by
    /// Hansen's J from two-step GMM, weighted by the plain sandwich for the same clusters or neighbourhoods.
    /// </summary>
    /// <param name="fit">A 2SLS fit with more instruments than endogenous regressors.</param>
    /// <param name="errors">The dependence to allow for; use the same as for the main test.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static OveridentificationResult Overidentification(
        RegressionFit fit,
        StandardErrors errors,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(errors);
        LinearModel model = Instrumented(fit);
        using Work.Scope scope = fit.Begin(cancellationToken);
        return OveridentificationResult.Of(fit, model, errors);
    }

    private static LinearModel Instrumented(RegressionFit fit)
    {
        ArgumentNullException.ThrowIfNull(fit);
        return fit.Model.IsInstrumented
            ? fit.Model.Linearized
            : throw Guard.Invalid($"The fit has no instruments. Add a part such as '| x ~ z' to its formula.");
    }
}
