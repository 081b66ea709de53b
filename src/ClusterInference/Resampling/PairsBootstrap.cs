using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Resampling;

/// <summary>
/// The pairs cluster bootstrap of the CR1 t statistic, for OLS and 2SLS: whole clusters are drawn with replacement, and the
/// interval is the symmetric percentile-t one. After one pass over the rows a draw's cost does not depend on their number.
/// </summary>
public static class PairsBootstrap
{
    private const int BlockDraws = 128;

    /// <summary>Tests one coefficient or linear combination. Draws that do not identify it are left out, with a warning.</summary>
    /// <param name="fit">The regression.</param>
    /// <param name="coefficient">A coefficient's name or a linear combination.</param>
    /// <param name="clusters">A column's name or a partition.</param>
    /// <param name="options">The hypothesis and the draws.</param>
    /// <param name="progress">Receives the progress.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static TestResult Infer(
        RegressionFit fit,
        LinearCombination coefficient,
        Grouping clusters,
        PairsBootstrapOptions? options = null,
        IProgress<InferenceProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        using Work.Scope scope = (options ??= new PairsBootstrapOptions()).Begin(cancellationToken);
        var problem = new ClusterProblem(fit, coefficient, clusters);
        double multiplier = Math.Sqrt(problem.Solution.ClusterCorrection(problem.Clusters));
        TestResult test = problem.Start("Pairs bootstrap", options, multiplier);
        if (problem.PlainError == 0)
            return problem.Finish(StudentTest.Untestable(test));

        var refitter = new ClusterRefitter(problem);
        var meter = new ProgressMeter(progress, "Drawing samples", (options.Draws + BlockDraws - 1) / BlockDraws);
        double[] statistics =
        [
            .. Work.MapRanges(options.Draws, BlockDraws, (start, end) =>
                {
                    var random = new RandomStream(options.Seed, start);
                    double?[] block =
                    [
                        .. Enumerable.Range(start, end - start).Select(_ => refitter.Statistic(Copies(problem.Count, random)) / multiplier),
                    ];
                    meter.Step();
                    return block;
                })
                .SelectMany(block => block)
                .OfType<double>(),
        ];

        test = new ReferenceDistribution(statistics, options, symmetric: true, countsData: true).Complete(test);
        return problem.Finish(
            test.Warn(
                statistics.Length == options.Draws
                    ? []
                    :
                    [
                        InferenceWarning.Of(
                            WarningKind.DegenerateDraws,
                            $"{options.Draws - statistics.Length:N0} of {options.Draws:N0} draws gave no estimate of '{problem.Name}' and were left out. If they are many, prefer the wild bootstrap or score subsampling."
                        ),
                    ]
            )
        );
    }

    /// <summary>How many times each cluster is drawn.</summary>
    internal static double[] Copies(int clusterCount, RandomStream random)
    {
        var copies = new double[clusterCount];
        for (int pick = 0; pick < clusterCount; pick++)
            copies[random.NextIndex(clusterCount)]++;
        return copies;
    }
}
