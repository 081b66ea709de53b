using System.Runtime.CompilerServices;
using ClusterInference.Estimation;
using ClusterInference.Hypotheses;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Resampling;

/// <summary>
/// Draws wild bootstrap samples for every null value at once. The residuals under a null that the data miss by t standard errors
/// are û + t · se · a / ‖a‖², so a sample's estimate and scores are each a fixed part plus t times a moving part. In the
/// Anderson–Rubin form the moving part also has the first stage's residuals.
/// </summary>
internal sealed class WildSampler
{
    private readonly WildBootstrapOptions options;
    private readonly ObservedLine observed;
    private readonly double[] points;
    private readonly ScoreCoupling fixedPart,
        movingPart;

    /// <param name="moments">The moments of the residuals, in the order of the draws.</param>
    /// <param name="plainError">The CR0 standard error.</param>
    /// <param name="observed">The data's own statistic.</param>
    /// <param name="firstStage">In the Anderson–Rubin form, the moments of what a unit of t adds to the residuals; else null.</param>
    /// <param name="options">The draws and their weights.</param>
    public WildSampler(
        ClusterMoments moments,
        double plainError,
        ObservedLine observed,
        double[][]? firstStage,
        WildBootstrapOptions options
    )
    {
        (this.options, this.observed) = (options, observed);
        points = options.Weights == WildWeights.Webb ? [1, -1, Math.Sqrt(0.5), -Math.Sqrt(0.5), Math.Sqrt(1.5), -Math.Sqrt(1.5)] : [1, -1];
        double all = Math.Pow(points.Length, moments.ClusterCount);
        (IsComplete, Count) = (all <= options.Draws, (int)Math.Min(all, options.Draws));

        double squaredInfluence = Vectors.Dot(moments.Direction, moments.Direction);
        fixedPart = ScoreCoupling.Of(moments, moments.Values).Times(1 / plainError);
        double imposed = options.ImposeNull ? 1 / squaredInfluence : 0;
        movingPart = firstStage is null
            ? ScoreCoupling.Of(moments, moments.Influence).Times(imposed)
            : ScoreCoupling.Of(
                moments,
                [.. firstStage.Zip(moments.Influence, (own, influence) => Vectors.Less(own, [influence], [-imposed]))]
            );
    }

    /// <summary>Whether every weight vector is used once.</summary>
    public bool IsComplete { get; }

    public int Count { get; }

    /// <summary>For a block of draws, how many are as extreme as the data at one position, and at which positions each would be.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Extreme, Coverage Coverage) Run(int start, int end, double position)
    {
        var random = new RandomStream(options.Seed, start);
        var coverage = new Coverage();
        int extreme = 0,
            clusters = fixedPart.Scores.Length;
        double[] weights = new double[clusters],
            fixedScores = new double[clusters],
            movingScores = new double[clusters];
        for (int draw = start; draw < end; draw++)
        {
            Work.CheckCancelled();

            // A complete list reads the weights off the digits of the draw's number.
            for (int g = 0, digits = draw; IsComplete && g < clusters; g++, digits /= points.Length)
                weights[g] = points[digits % points.Length];
            for (int g = 0; !IsComplete && g < clusters; g++)
                weights[g] = points[random.NextIndex(points.Length)];

            DrawLine sample = Draw(weights, fixedScores, movingScores);
            extreme += sample.IsAsExtreme(position, options.Alternative, observed) ? 1 : 0;
            sample.Cover(coverage, options.Alternative, observed);
        }

        return (extreme, coverage);
    }

    /// <summary>The clusters' scores after regressing one weighted part on the model: w_g a_g′v_g − Σ_h w_h a_g′H_gh v_h.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Refit(double[] weights, ScoreCoupling part, double[] scores)
    {
        (double[] own, double[][] left, double[][] right) = part;
        for (int g = 0; g < scores.Length; g++)
            scores[g] = weights[g] * own[g];
        for (int j = 0; j < left.Length; j++)
            Vectors.AddScaled(scores, -Vectors.Dot(weights, right[j]), left[j]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private DrawLine Draw(double[] weights, double[] fixedScores, double[] movingScores)
    {
        // Equal weights reproduce the data. Computing that draw could lose the tie to rounding, and give a p-value of 0.
        if (!weights.AsSpan().ContainsAnyExcept(weights[0]))
            return new DrawLine(0, options.ImposeNull ? Math.Sign(weights[0]) : 0, 1, observed.Cross, observed.Square);

        Refit(weights, fixedPart, fixedScores);
        Refit(weights, movingPart, movingScores);
        return DrawLine.Of(Vectors.Dot(weights, fixedPart.Scores), Vectors.Dot(weights, movingPart.Scores), fixedScores, movingScores);
    }
}
