using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Variance;

namespace ClusterInference.Resampling;

/// <summary>
/// Inference that holds when a few clusters are very large (Chiang, Sasaki and Wang): the clustered t statistic is then far from
/// normal, so its critical values are taken from subsets of the clusters. Absorbed effects, nested or not, act as explicit dummies.
/// </summary>
public static class ScoreSubsampling
{
    /// <summary>Tests one coefficient or linear combination.</summary>
    /// <param name="fit">An OLS fit.</param>
    /// <param name="coefficient">A coefficient's name or a linear combination.</param>
    /// <param name="clusters">A column's name or a partition. Choosing the subsample size needs at least 12 clusters.</param>
    /// <param name="options">The hypothesis and the recipe.</param>
    /// <param name="progress">Receives the progress.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static ScoreSubsamplingResult Infer(
        RegressionFit fit,
        LinearCombination coefficient,
        Grouping clusters,
        ScoreSubsamplingOptions? options = null,
        IProgress<InferenceProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        using Work.Scope scope = (options ??= new ScoreSubsamplingOptions()).Begin(cancellationToken);
        var problem = new ClusterProblem(fit, coefficient, clusters);
        problem.RequireLeastSquares("Score subsampling");
        int[] sizes = options.Sizes(problem.Count);
        Sandwich? jackknife = options.JackknifeFloor ? new Jackknife(fit.Solution, problem.Clusters).Sandwich() : null;

        double[][] statistics = new Subsampler(problem, options).Run(sizes, progress);
        ReferenceDistribution[] references = Work.Map(sizes.Length, at => new ReferenceDistribution(
            options.FinitePopulationCorrection
                ? Vectors.Scaled(statistics[at], 1 / Math.Sqrt(1 - (double)sizes[at] / problem.Count))
                : statistics[at],
            options,
            options.Symmetric,
            countsData: false
        ));
        (double Lower, double Upper)[] critical = Work.Map(sizes.Length, at => references[at].CriticalValues());
        SubsampleCriticalValues[] table =
        [
            .. sizes.Select(
                (size, at) =>
                    new SubsampleCriticalValues(
                        size,
                        statistics[at].Length,
                        critical[at].Lower,
                        critical[at].Upper,
                        Volatility(critical, at, options)
                    )
            ),
        ];
        int chosen =
            sizes.Length == 1
                ? 0
                : Enumerable.Range(0, sizes.Length).Where(at => table[at].Volatility is not null).MinBy(at => table[at].Volatility);

        TestResult test = problem.Start("Score subsampling", options);
        test = problem.PlainError > 0 ? references[chosen].Complete(test) : StudentTest.Untestable(test);
        double error = problem.PlainError * Math.Sqrt(fit.Solution.ClusterCorrection(problem.Clusters));
        List<TestResult> beside =
        [
            problem.Finish(StudentTest.Run("CR1", problem.Name, problem.Estimate, error, problem.Count - 1, options)),
        ];
        if (jackknife is not null)
        {
            beside.Add(WaldTests.Clustered(fit, "CR3", jackknife, problem.Name, problem.Contrast, options));
            test = Floored(test, beside[^1]);
        }

        return new ScoreSubsamplingResult(
            fit,
            [problem.Finish(test.Warn(options.Ignored())), .. beside],
            sizes[chosen],
            table.AsReadOnly(),
            test.Warnings.Any(warning => warning.Kind == WarningKind.FloorBinds)
        );
    }

    /// <summary>The standard deviation of the critical values around a size; with two separate tails, the sum of both.</summary>
    private static double? Volatility((double Lower, double Upper)[] critical, int at, ScoreSubsamplingOptions options)
    {
        int window = options.VolatilityWindow;
        if (at < window || at + window >= critical.Length)
            return null;
        static double Deviation(double[] values) =>
            Array.TrueForAll(values, double.IsFinite) && values.Average() is var mean
                ? Math.Sqrt(values.Sum(value => (value - mean) * (value - mean)) / (values.Length - 1))
                : double.PositiveInfinity;
        (double Lower, double Upper)[] around = critical[(at - window)..(at + window + 1)];
        double lower = Deviation([.. around.Select(pair => pair.Lower)]),
            upper = Deviation([.. around.Select(pair => pair.Upper)]);
        return options.Alternative switch
        {
            Alternative.Less => lower,
            Alternative.TwoSided when !options.Symmetric => lower + upper,
            _ => upper,
        };
    }

    /// <summary>A value is rejected only if both tests reject it.</summary>
    private static TestResult Floored(TestResult test, TestResult floor)
    {
        var set = new ConfidenceSet([.. test.ConfidenceSet.Intervals, .. floor.ConfidenceSet.Intervals]);
        return (test with { RawPValue = test.PValue, PValue = Math.Max(test.PValue, floor.PValue), ConfidenceSet = set })
            .Warn(floor.Warnings)
            .Warn(
                set.Equals(test.ConfidenceSet)
                    ? []
                    :
                    [
                        InferenceWarning.Of(
                            WarningKind.FloorBinds,
                            $"Subsampling alone gave {test.ConfidenceSet}, which was widened to hold the CR3 interval."
                        ),
                    ]
            );
    }
}
