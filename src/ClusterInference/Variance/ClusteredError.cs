using ClusterInference.Estimation;
using ClusterInference.Hypotheses;
using ClusterInference.Results;

namespace ClusterInference.Variance;

/// <summary>One contrast's clustered standard error, with the tests that start from it.</summary>
/// <param name="Target">The contrast.</param>
/// <param name="Sums">Each cluster's a_g′û_g.</param>
/// <param name="Plain">The CR0 standard error; zero when the sums show no variation.</param>
/// <param name="Factor">The CR1 standard error over the plain one.</param>
internal sealed record ClusteredError(Target Target, double[] Sums, double Plain, double Factor)
{
    /// <summary>Less than this many standard errors is rounding. Discrete data can put an estimate exactly on the null.</summary>
    public const double Negligible = 1e-10;

    /// <summary>The CR0 t statistic.</summary>
    public double Statistic(double nullValue)
    {
        double gap = Target.Estimate - nullValue;
        return Plain > 0 && Math.Abs(gap) > Negligible * Plain ? gap / Plain : 0;
    }

    /// <summary>The CR1 t test.</summary>
    public TestResult Test(string method, TestOptions options) =>
        StudentTest.Run(method, Target.Name, Target.Estimate, Factor * Plain, Sums.Length - 1, options);

    /// <summary>The estimate and its t statistic, for a test that finds its own reference distribution.</summary>
    public TestResult Start(string method, TestOptions options, bool corrected)
    {
        double factor = corrected ? Factor : 1;
        return new TestResult(method, Target.Name, options)
        {
            Estimate = Target.Estimate,
            StandardError = factor * Plain,
            Statistic = Statistic(options.NullValue) / factor,
        };
    }
}
