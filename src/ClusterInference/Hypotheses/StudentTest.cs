using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Hypotheses;

/// <summary>The t test behind every method that has an estimate and a standard error.</summary>
internal static class StudentTest
{
    /// <summary>
    /// Infinite degrees of freedom give the normal test. A standard error of zero supports no test: the p-value is 1 and the set
    /// the whole line, with a warning, because a p-value of 0 there would be published as certainty.
    /// </summary>
    public static TestResult Run(
        string method,
        string coefficient,
        double estimate,
        double standardError,
        double degrees,
        TestOptions options
    )
    {
        var result = new TestResult(method, coefficient, options)
        {
            Estimate = estimate,
            StandardError = standardError,
            DegreesOfFreedom = double.IsFinite(degrees) ? degrees : null,
        };
        if (!(standardError > 0))
            return Untestable(result with { StandardError = 0 });

        double statistic = (estimate - options.NullValue) / standardError;
        double margin = standardError * Tails.StudentTCritical(options.TailLevel, degrees);
        return result with
        {
            Statistic = statistic,
            PValue = PValue(statistic, degrees, options.Alternative),
            ConfidenceSet = ConfidenceSet.Between(estimate - margin, estimate + margin, options.Alternative),
        };
    }

    /// <summary>The Anderson–Rubin form, whose standard error changes with the null value.</summary>
    public static TestResult Run(string method, string coefficient, LinearRatio ratio, double degrees, TestOptions options)
    {
        var result = new TestResult(method, coefficient, options)
        {
            Estimate = ratio.Root,
            DegreesOfFreedom = double.IsFinite(degrees) ? degrees : null,
        };
        if (!(ratio.Spread > 0))
            return Untestable(result);

        double statistic = ratio.Statistic(options.NullValue);
        return result with
        {
            Statistic = statistic,
            PValue = PValue(statistic, degrees, options.Alternative),
            ConfidenceSet = ratio.Accepted(Tails.StudentTCritical(options.TailLevel, degrees), options.Alternative),
        };
    }

    public static TestResult Untestable(TestResult result) =>
        (result with { Statistic = 0, PValue = 1, ConfidenceSet = ConfidenceSet.WholeLine }).Warn(
            InferenceWarning.Of(
                WarningKind.ZeroVariance,
                $"{result.Method} finds no sampling variation in '{result.Coefficient}', so it cannot test it and reports p = 1. Check for a perfect fit, or for a regressor that varies in only one cluster."
            )
        );

    public static double PValue(double statistic, double degrees, Alternative alternative) =>
        (alternative == Alternative.TwoSided ? 2 : 1) * Tails.StudentT(Oriented(statistic, alternative), degrees);

    /// <summary>The statistic turned so that larger values speak against the null.</summary>
    public static double Oriented(double statistic, Alternative alternative) =>
        alternative switch
        {
            Alternative.Greater => statistic,
            Alternative.Less => -statistic,
            _ => Math.Abs(statistic),
        };
}
