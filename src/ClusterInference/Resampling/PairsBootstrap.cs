using System.ComponentModel;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Hypotheses;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Threading;
using ClusterInference.Variance;

namespace ClusterInference.Resampling;

/// <summary>
/// The pairs cluster bootstrap of the CR1 t statistic, for any model: whole clusters are drawn with replacement, and the
/// interval is the symmetric percentile-t one. For OLS and 2SLS a draw's cost does not depend on the number of rows.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class PairsBootstrap
{
    private const int BlockDraws = 128;

    // A refit's change or standard error below this many of the data's standard errors is a rounded zero.
    private const double RoundedZero = 1e-9;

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
        using Work.Scope scope = (options ??= new PairsBootstrapOptions()).Begin(fit, cancellationToken);
        (Target tested, Partition partition) = ResampledClusters.Resolve(fit, coefficient, clusters);
        var sample = new ResampledClusters(tested, partition);
        ClusteredError observed = sample.Observed;
        TestResult test = observed.Start("Pairs bootstrap", options, corrected: true);
        if (observed.Plain == 0)
            return sample.Finish(StudentTest.Untestable(test));

        IPairsRefitter refitter = RefitterFor(sample, options.Draws);
        var meter = new ProgressMeter(progress, "Drawing samples", (options.Draws + BlockDraws - 1) / BlockDraws);
        var draws = new double?[options.Draws];
        Work.ForRanges(options.Draws, BlockDraws, (start, end) =>
        {
            var random = new RandomStream(options.Seed, start);
            for (int draw = start; draw < end; draw++)
                draws[draw] = Statistic(refitter.Refit(Copies(sample.Count, random)), observed);
            meter.Step();
        });

        double[] statistics = [.. draws.OfType<double>()];
        test = new ReferenceDistribution(statistics, options, symmetric: true, countsData: true).Complete(test);
        if (statistics.Length < options.Draws)
            test = test.Warn(
                WarningKind.DegenerateDraws,
                $"{options.Draws - statistics.Length:N0} of {options.Draws:N0} draws gave no estimate of '{test.Coefficient}' and were left out. If they are many, prefer the wild bootstrap or score subsampling."
            );
        return sample.Finish(test);
    }

    /// <summary>Cross products for a linear model; a refit on the rows for any other.</summary>
    internal static IPairsRefitter RefitterFor(ResampledClusters sample, int draws)
    {
        Target target = sample.Observed.Target;
        if (target.Model is LinearModel linear)
            return new ProductRefitter(ClusterProducts.FromRows(linear, sample.Partition), target.Direction, sample.Order);
        target.Model.CheckRefits(
            draws,
            "The pairs bootstrap",
            $"Use fewer {Setting.Of(nameof(ResamplingOptions.Draws))}, or the wild bootstrap."
        );
        return new RowRefitter(target, Vectors.Gather(sample.Partition.Members, sample.Order));
    }

    /// <summary>How many times each cluster is drawn.</summary>
    internal static double[] Copies(int clusterCount, RandomStream random)
    {
        var copies = new double[clusterCount];
        for (int pick = 0; pick < clusterCount; pick++)
            copies[random.NextIndex(clusterCount)]++;
        return copies;
    }

    /// <summary>A draw's CR1 t statistic: zero if the estimate stayed, else infinite if the draw shows no variation.</summary>
    private static double? Statistic((double Change, double Error)? draw, ClusteredError observed)
    {
        if (draw is not var (change, error))
            return null;
        double rounding = RoundedZero * observed.Plain;
        return Math.Abs(change) <= rounding ? 0 : change / (error > rounding ? error : 0) / observed.Factor;
    }
}
