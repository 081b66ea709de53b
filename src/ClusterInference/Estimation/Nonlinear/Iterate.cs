using System.Runtime.CompilerServices;
using ClusterInference.Data;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Estimation.Nonlinear;

/// <summary>A quasi-likelihood at one value of the index. Each array has an entry per row, and includes the row's own weight w.</summary>
internal sealed class Iterate
{
    // A row that is predicted very badly has almost no information but a full score. Its weight is kept above this share of that
    // score, which changes no sum visibly and keeps its working residual from drowning the others in rounding.
    private const double LeastShareOfScore = 1e-12;

    // A row that is predicted all but perfectly keeps this share of the mean outcome as its weight, since steps divide by weights.
    private const double LeastShareOfMean = 1e-30;

    // Sums of many terms are this far from exact, as a share of the terms' size.
    private const double SumRounding = 1e-12;

    private readonly double magnitude;

    /// <param name="design">The outcome and the rows' weights.</param>
    /// <param name="family">The quasi-likelihood.</param>
    /// <param name="index">η.</param>
    /// <param name="meanOutcome">The scale of the outcome.</param>
    public Iterate(Design design, Family family, double[] index, double meanOutcome)
    {
        (Index, Scores, Weights) = (index, Vectors.Uninitialized(index.Length), Vectors.Uninitialized(index.Length));
        double floor = LeastShareOfMean * meanOutcome;
        foreach (
            (double sum, double size) in Work.MapRanges(index.Length, Work.BlockRows, (start, end) =>
                Fill(design, family, floor, start, end)
            )
        )
            (LogLikelihood, magnitude) = (LogLikelihood + sum, magnitude + size);
    }

    /// <summary>η.</summary>
    public double[] Index { get; }

    /// <summary>ws, where s = dℓ/dη.</summary>
    public double[] Scores { get; }

    /// <summary>wh, where h = −d²ℓ/dη².</summary>
    public double[] Weights { get; }

    /// <summary>The part of the log-likelihood that depends on η.</summary>
    public double LogLikelihood { get; }

    /// <summary>Whether the likelihood is at least another's, to rounding. One that overflowed is not.</summary>
    public bool IsAsGoodAs(Iterate other) => LogLikelihood >= other.LogLikelihood - SumRounding * other.magnitude;

    /// <returns>Σwℓ over the rows, and the size Σw(|ℓ| + h) of which its rounding is a share.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Sum, double Size) Fill(Design design, Family family, double floor, int start, int end)
    {
        (double[] outcome, double[]? own) = (design.Outcome.Values, design.Weights);
        (double sum, double size) = (0, 0);
        for (int row = start; row < end; row++)
        {
            (double score, double weight, double logLikelihood) = family.At(outcome[row], Index[row]);
            double given = own is null ? 1 : own[row];
            Scores[row] = given * score;
            Weights[row] = given * double.MaxNative(weight, LeastShareOfScore * Math.Abs(score) + floor);
            sum += given * logLikelihood;
            size += given * (Math.Abs(logLikelihood) + weight);
        }

        return (sum, size);
    }
}
