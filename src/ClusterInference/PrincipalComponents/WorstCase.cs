using ClusterInference.Estimation;
using ClusterInference.Hypotheses;
using ClusterInference.Results;
using MathNet.Numerics.RootFinding;

namespace ClusterInference.PrincipalComponents;

/// <summary>The largest tail probability of t = Z₀ / √(mean of Z₁², …, Z_q²) over some covariances of the normal vector Z.</summary>
/// <param name="covariances">Each is (q + 1) × (q + 1).</param>
internal sealed class WorstCase(double[][][] covariances)
{
    // A critical value beyond this means that the terms show nothing of the numerator's variation.
    private const double LargestCritical = 1e8;

    // A critical value is found to this many digits, far below what separates a rejection from an acceptance in practice.
    private const double Accuracy = 1e-12;

    private readonly GaussianRatio[] ratios = Array.ConvertAll(covariances, covariance => new GaussianRatio(covariance));

    private double[][][] Covariances => covariances;

    /// <summary>The same with only the first few terms.</summary>
    public WorstCase Leading(int count) =>
        new([.. covariances.Select(covariance => Array.ConvertAll(covariance[..(count + 1)], row => row[..(count + 1)]))]);

    /// <summary>The worst case over both sets of covariances.</summary>
    public WorstCase And(WorstCase other) => new([.. covariances, .. other.Covariances]);

    /// <summary>The least value that |t| exceeds with at most some probability under each covariance.</summary>
    public double CriticalValue(double level)
    {
        // Few covariances raise the running value, so most cost a single probability.
        double critical = 0;
        foreach (GaussianRatio ratio in ratios)
        {
            if (ratio.Tail(critical) <= level)
                continue;
            double high = critical + 1;
            for (; ratio.Tail(high) > level; high *= 4)
            {
                if (high > LargestCritical)
                    return double.PositiveInfinity;
            }

            critical = Brent.FindRoot(value => ratio.Tail(value) / level - 1, critical, high, Accuracy * high, maxIterations: 500);
        }

        return critical;
    }

    public TestResult Test(string method, Target target, double error, TestOptions options)
    {
        var test = new TestResult(method, target.Name, options) { Estimate = target.Estimate, StandardError = error };
        double critical = CriticalValue(2 * options.TailLevel);
        if (error == 0 || double.IsInfinity(critical))
            return StudentTest.Untestable(test);

        // The statistic is symmetric about zero, so one tail has half of both.
        double statistic = (target.Estimate - options.NullValue) / error;
        double both = ratios.Max(ratio => ratio.Tail(Math.Abs(statistic)));
        double one = StudentTest.Oriented(statistic, options.Alternative) >= 0 ? both / 2 : 1 - both / 2;
        return test with
        {
            Statistic = statistic,
            PValue = options.Alternative == Alternative.TwoSided ? both : one,
            ConfidenceSet = ConfidenceSet.Between(
                target.Estimate - critical * error,
                target.Estimate + critical * error,
                options.Alternative
            ),
        };
    }
}
