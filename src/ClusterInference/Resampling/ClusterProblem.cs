using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Variance;

namespace ClusterInference.Resampling;

/// <summary>One linear combination of one fit under one clustering, with what every resampling method needs from the rows.</summary>
internal sealed class ClusterProblem
{
    public ClusterProblem(RegressionFit fit, LinearCombination coefficient, Grouping clusters)
    {
        ArgumentNullException.ThrowIfNull(fit);
        ArgumentNullException.ThrowIfNull(coefficient);
        ArgumentNullException.ThrowIfNull(clusters);
        (Fit, (Name, Contrast), Clusters) = (fit, coefficient.Resolve(fit), clusters.Clusters(fit.Sample));
        Influence = Solution.Influence(Contrast);
        double[][] sums = Work.Map(3, at =>
            Clusters.Sum(at == 2 ? Solution.Residuals : Influence, at == 1 ? Influence : Solution.Residuals)
        );
        (double[] scores, double[] shares, double[] squares) = (sums[0], Vectors.Scaled(sums[1], 1 / sums[1].Sum()), sums[2]);
        PlainError = Solution.Spread(scores, Influence);

        // Random numbers go to clusters in an order set by the data alone, so that labels and row order change no draw.
        static double Key(double value, double scale) => scale > 0 ? Math.Round(value / scale, 9) : 0;
        Order =
        [
            .. Enumerable
                .Range(0, Count)
                .OrderBy(g => Key(Math.Abs(scores[g]), PlainError))
                .ThenBy(g => Key(shares[g], 1))
                .ThenBy(g => Key(squares[g], Solution.ResidualSquares))
                .ThenBy(g => scores[g]),
        ];
    }

    public RegressionFit Fit { get; }

    public Solution Solution => Fit.Solution;

    public string Name { get; }

    public double[] Contrast { get; }

    public Partition Clusters { get; }

    public int Count => Clusters.ClusterCount;

    public double Estimate => Vectors.Dot(Contrast, Solution.Coefficients);

    /// <summary>a, with the estimate's error a′u.</summary>
    public double[] Influence { get; }

    /// <summary>The CR0 standard error; zero when there is no variation to resample.</summary>
    public double PlainError { get; }

    /// <summary>The clusters in the order in which they are resampled.</summary>
    public int[] Order { get; }

    public void RequireLeastSquares(string method)
    {
        if (Solution.IsInstrumented)
            throw Guard.Invalid(
                $"{method} is for OLS, but the fit has instruments. Use the Anderson-Rubin test, CR3 or the pairs bootstrap."
            );
    }

    /// <summary>The CR0 t statistic. Discrete data can put the estimate exactly on the null, which rounding must not undo.</summary>
    public double Statistic(double nullValue) =>
        PlainError > 0 && Math.Abs(Estimate - nullValue) > 1e-10 * PlainError ? (Estimate - nullValue) / PlainError : 0;

    /// <summary>The estimate and its t statistic, with the CR0 standard error times a multiplier.</summary>
    public TestResult Start(string method, TestOptions options, double multiplier = 1) =>
        new(method, Name, options)
        {
            Estimate = Estimate,
            StandardError = multiplier * PlainError,
            Statistic = Statistic(options.NullValue) / multiplier,
        };

    public TestResult Finish(TestResult test) => ModelChecks.Clustered(Fit, Clusters).Finish(test, Contrast);
}
