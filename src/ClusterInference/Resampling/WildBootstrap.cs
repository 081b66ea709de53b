using System.Runtime.CompilerServices;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Resampling;

/// <summary>
/// The wild cluster bootstrap of the CR1 t statistic (Cameron, Gelbach and Miller), for OLS. The confidence set inverts the test
/// exactly, on the same draws at every null value, and after one pass over the rows a draw's cost does not depend on their number.
/// </summary>
public static class WildBootstrap
{
    private const int BlockDraws = 1_024;

    /// <summary>Tests one coefficient or linear combination.</summary>
    /// <param name="fit">An OLS fit.</param>
    /// <param name="coefficient">A coefficient's name or a linear combination.</param>
    /// <param name="clusters">A column's name or a partition.</param>
    /// <param name="options">The hypothesis, the draws and their weights.</param>
    /// <param name="progress">Receives the progress.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static TestResult Infer(
        RegressionFit fit,
        LinearCombination coefficient,
        Grouping clusters,
        WildBootstrapOptions? options = null,
        IProgress<InferenceProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        using Work.Scope scope = (options ??= new WildBootstrapOptions()).Begin(cancellationToken);
        var problem = new ClusterProblem(fit, coefficient, clusters);
        problem.RequireLeastSquares("The wild bootstrap");
        TestResult test = problem.Start("Wild bootstrap", options, Math.Sqrt(problem.Solution.ClusterCorrection(problem.Clusters)));
        if (problem.PlainError == 0)
            return problem.Finish(StudentTest.Untestable(test));

        // The CR1 multiplier is the same in the data and in every sample, so both use the plain standard error.
        var sampler = new Sampler(problem, options);
        double observed = problem.Statistic(options.NullValue);
        var meter = new ProgressMeter(progress, "Drawing samples", (sampler.Count + BlockDraws - 1) / BlockDraws);
        (int Extreme, Coverage Coverage)[] blocks = Work.MapRanges(sampler.Count, BlockDraws, (start, end) =>
        {
            (int, Coverage) block = sampler.Run(start, end, observed);
            meter.Step();
            return block;
        });

        // Among random draws the data count as one more. A complete list gives the exact share, though never less than one sample's.
        int extra = sampler.IsComplete ? 0 : 1,
            total = sampler.Count + extra,
            rejectedUpTo = Selection.CountWithin(options.Alpha, total);
        var coverage = new Coverage();
        foreach ((_, Coverage part) in blocks)
            coverage.AddAll(part);
        ConfidenceSet set =
            rejectedUpTo == 0 ? ConfidenceSet.WholeLine : coverage.Where(rejectedUpTo + 1 - extra, problem.Estimate, -problem.PlainError);
        test = test with { PValue = (double)Math.Max(1, extra + blocks.Sum(block => block.Extreme)) / total, ConfidenceSet = set };
        return problem.Finish(test.Warn(Warnings(set, sampler, problem.Count, options)));
    }

    private static IEnumerable<InferenceWarning> Warnings(
        ConfidenceSet set,
        Sampler sampler,
        int clusterCount,
        WildBootstrapOptions options
    )
    {
        string remedy =
            !sampler.IsComplete && sampler.Count * options.Alpha < 1 ? "Use more draws."
            : sampler.IsComplete && options.Weights == WildWeights.Rademacher ? "Webb weights give more samples."
            : "Too many samples are as extreme as the data at every value; see the cluster diagnostics.";
        if (set.IsWholeLine)
            yield return InferenceWarning.Of(
                WarningKind.CannotReject,
                $"With {clusterCount:N0} clusters and {sampler.Count:N0} samples, the wild bootstrap rejects no value at the level {options.Alpha}. {remedy}"
            );
        else if (options.Weights == WildWeights.Rademacher && clusterCount < 10)
            yield return InferenceWarning.Of(
                WarningKind.DegenerateDraws,
                $"{clusterCount} clusters give only {1 << clusterCount} distinct samples with Rademacher weights, so p-values are coarse. Webb weights give more."
            );
    }

    private sealed class Sampler
    {
        private readonly WildBootstrapOptions options;
        private readonly double[] points;
        private readonly double[][] left,
            scores;
        private readonly double[][][] right;

        // The residuals under a null that the data miss by t standard errors are û + t · se · a / ‖a‖². Both parts are divided by se.
        public Sampler(ClusterProblem problem, WildBootstrapOptions options)
        {
            this.options = options;
            points =
                options.Weights == WildWeights.Webb ? [1, -1, Math.Sqrt(0.5), -Math.Sqrt(0.5), Math.Sqrt(1.5), -Math.Sqrt(1.5)] : [1, -1];
            double all = Math.Pow(points.Length, problem.Count);
            (IsComplete, Count) = (all <= options.Draws, (int)Math.Min(all, options.Draws));
            var moments = new ClusterMoments(problem, problem.Solution.Residuals, problem.Influence);
            double[] scales = [1 / problem.PlainError, options.ImposeNull ? 1 / Vectors.Dot(problem.Influence, problem.Influence) : 0];
            left = Vectors.Transpose(moments.Left);
            scores = [.. moments.Scores.Select((part, at) => Vectors.Scaled(part, scales[at]))];
            right =
            [
                .. moments.Right.Select(
                    (part, at) => Vectors.Transpose(part).Select(column => Vectors.Scaled(column, scales[at])).ToArray()
                ),
            ];
        }

        public bool IsComplete { get; }

        public int Count { get; }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public (int Extreme, Coverage Coverage) Run(int start, int end, double observed)
        {
            var random = new RandomStream(options.Seed, start);
            var coverage = new Coverage();
            int extreme = 0,
                clusters = scores[0].Length;
            double[] weights = new double[clusters],
                fixedPart = new double[clusters],
                movingPart = new double[clusters];
            for (int draw = start; draw < end; draw++)
            {
                Work.CheckCancelled();
                for (int g = 0, digits = draw; IsComplete && g < clusters; g++, digits /= points.Length)
                    weights[g] = points[digits % points.Length];
                for (int g = 0; !IsComplete && g < clusters; g++)
                    weights[g] = points[random.NextIndex(points.Length)];
                WildDraw sample = Draw(weights, fixedPart, movingPart);
                extreme += sample.IsAsExtreme(observed, options.Alternative) ? 1 : 0;
                sample.Cover(coverage, options.Alternative);
            }

            return (extreme, coverage);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private WildDraw Draw(double[] weights, double[] fixedPart, double[] movingPart)
        {
            // Equal weights reproduce the data. Computing that draw could lose the tie to rounding, and give a p-value of 0.
            if (!weights.AsSpan().ContainsAnyExcept(weights[0]))
                return new WildDraw(0, options.ImposeNull ? Math.Sign(weights[0]) : 0, 1, 0, 0);
            Refit(weights, 0, fixedPart);
            Refit(weights, 1, movingPart);
            static double Clean(double value, double floor) => Math.Abs(value) < floor ? 0 : value;
            double constant = Clean(Vectors.Dot(fixedPart, fixedPart), 1e-20),
                square = Clean(Vectors.Dot(movingPart, movingPart), 1e-20);
            return new WildDraw(
                Clean(Vectors.Dot(weights, scores[0]), 1e-10),
                Clean(Vectors.Dot(weights, scores[1]), 1e-10),
                constant,
                square * constant == 0 ? 0 : Vectors.Dot(fixedPart, movingPart),
                square
            );
        }

        /// <summary>The clusters' scores of the residuals from regressing one weighted part on the model.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Refit(double[] weights, int part, double[] result)
        {
            double[] own = scores[part];
            for (int g = 0; g < result.Length; g++)
                result[g] = weights[g] * own[g];
            for (int j = 0; j < left.Length; j++)
                Vectors.AddScaled(result, -Vectors.Dot(weights, right[part][j]), left[j]);
        }
    }
}
