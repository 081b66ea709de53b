using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Hypotheses;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Variance;

namespace ClusterInference.Resampling;

/// <summary>
/// The Anderson–Rubin form under resampling: the test of the one instrument z in the regression of y − xθ on it and the controls.
/// With the first stage π and its residuals v̂, that regression has the coefficient πd and the residuals û + d · v̂, where
/// d = θ̂ − θ. Everything is therefore linear in t = |π|d / se, with se the plain clustered error at the estimate.
/// </summary>
internal sealed class ResampledInstrument
{
    private readonly Target endogenous;
    private readonly Partition clusters;
    private readonly ReducedForm reduced;
    private readonly LinearRatio ratio;

    // The instrument's coefficient, signed so that a larger θ̂ makes it larger, and |π|.
    private readonly Target instrument;
    private readonly double strength;

    private readonly ClusteredError atEstimate;
    private readonly int[] order;

    public ResampledInstrument(Target endogenous, Partition clusters)
    {
        (this.endogenous, this.clusters, reduced) = (endogenous, clusters, endogenous.Reduced!);
        ratio = AndersonRubinRatio.Of(reduced, clusters);
        double firstStage = reduced.FirstStage.Coefficients[reduced.FirstInstrument];
        strength = Math.Abs(firstStage);

        // At the estimate, y − xθ̂ has the structural residuals.
        double[] contrast = Vectors.Scaled(reduced.Outcome.Contrast, Math.Sign(firstStage));
        instrument = new Target(endogenous.Fit, reduced.Structural.ResidualStage(), endogenous.Name, contrast);
        atEstimate = new Cr1(instrument.Model, clusters).Error(instrument);
        order = DrawOrder.Of(atEstimate, clusters);
    }

    public int Count => clusters.ClusterCount;

    /// <summary>The data's statistic as a function of t, which is itself at the estimate.</summary>
    public ObservedLine Observed
    {
        get
        {
            double[] moving = Vectors.Scaled(clusters.Sum(instrument.Influence, reduced.FirstStage.Scores.Residuals), 1 / strength);
            return new ObservedLine(
                endogenous.Estimate,
                atEstimate.Plain / strength,
                Vectors.Dot(atEstimate.Sums, moving) / atEstimate.Plain,
                Vectors.Dot(moving, moving)
            );
        }
    }

    /// <summary>The instrument's estimate, which is zero, and its error at the 2SLS estimate.</summary>
    public ClusteredError AtEstimate => atEstimate;

    /// <summary>Null for a fit without instruments. Any other 2SLS model than one with a single instrument is refused.</summary>
    /// <param name="target">What is to be tested.</param>
    /// <param name="clusters">The clusters.</param>
    /// <param name="method">The method, as the subject of a sentence.</param>
    public static ResampledInstrument? For(Target target, Partition clusters, string method)
    {
        if (!target.Model.IsInstrumented)
            return null;
        return target.Reduced is not null && target.Contrast[^1] == 1
            ? new ResampledInstrument(target, clusters)
            : throw Guard.Invalid(
                $"{method} is for OLS, and under 2SLS for one endogenous regressor with one instrument, but '{target.Name}' is not that regressor, or the fit has more instruments. Use the Anderson-Rubin test, CR3 or the pairs bootstrap."
            );
    }

    /// <summary>The moments of û, or of y − xθ̂, in the order of the draws.</summary>
    public ClusterMoments Moments(bool ofOutcome = false)
    {
        Terms terms = reduced.Structural.Terms;
        return MomentsOf(
            ofOutcome
                ? Scaled(Vectors.Less(terms.Outcome.Values, [terms.Endogenous[0].Values], [endogenous.Estimate]))
                : instrument.Model.Scores.Residuals
        );
    }

    /// <summary>The moments of what one unit of t adds to them, in standard errors: v̂ / |π|, or x / |π|.</summary>
    public double[][] Moving(bool ofOutcome = false) =>
        MomentsOf(
            Vectors.Scaled(
                ofOutcome ? Scaled(reduced.Structural.Terms.Endogenous[0].Values) : reduced.FirstStage.Scores.Residuals,
                1 / strength
            )
        ).Values;

    /// <summary>The estimate and the statistic, for a test that finds its own reference distribution.</summary>
    public TestResult Start(string method, TestOptions options, bool corrected) =>
        new(method + " (Anderson-Rubin)", endogenous.Name, options)
        {
            Estimate = endogenous.Estimate,
            Statistic = atEstimate.Plain > 0 ? ratio.Statistic(options.NullValue) * (corrected ? 1 : atEstimate.Factor) : 0,
        };

    /// <summary>The Anderson–Rubin t test under CR1.</summary>
    public TestResult Cr1Test(TestOptions options) =>
        Finish(StudentTest.Run("Anderson-Rubin (CR1)", endogenous.Name, ratio, Count - 1, options));

    /// <summary>The same under CR3. Leaving out a cluster moves the instrument's coefficient linearly in d too.</summary>
    public TestResult Cr3Test(TestOptions options)
    {
        (Jackknife fixedPart, Jackknife movingPart) = (new(instrument.Model, clusters), new(reduced.FirstStage, clusters));
        var jackknifed = new LinearRatio(endogenous.Estimate, strength, fixedPart.Terms(instrument), movingPart.Terms(instrument));
        return Finish(
            StudentTest
                .Run("Anderson-Rubin (CR3)", endogenous.Name, jackknifed, Count - 1, options)
                .Warn(WaldTests.Warnings(instrument, fixedPart.Covariance()))
        );
    }

    public TestResult Finish(TestResult test) =>
        ModelChecks
            .Clustered(endogenous.Fit, clusters, andersonRubin: true)
            .Finish(test.Warn(ratio.Warnings(test.Options.Alternative)), endogenous);

    private double[] Scaled(double[] values) => Vectors.Times(values, reduced.Structural.RootWeights);

    private ClusterMoments MomentsOf(double[] values) => ClusterMoments.FromRows(instrument, clusters, values).InOrder(order);
}
