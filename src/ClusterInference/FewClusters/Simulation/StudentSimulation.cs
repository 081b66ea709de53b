using System.Runtime.CompilerServices;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.FewClusters.Simulation;

/// <summary>Draws of a statistic t = error / √(multiplier · squares), whose raw p-value comes from Student's t.</summary>
/// <param name="Errors">The numerator in each draw. It may be padded beyond the draws.</param>
/// <param name="Squares">The sum of squares in each draw.</param>
/// <param name="Multiplier">What makes that sum a variance.</param>
/// <param name="Degrees">The degrees of freedom of the raw p-value.</param>
internal sealed record StudentSimulation(double[] Errors, double[] Squares, double Multiplier, int Degrees)
{
    // A threshold this share below a draw's p-value keeps that draw out of the rejection region, whatever the quantile's rounding.
    private const double JustBelow = 1e-10;

    /// <summary>
    /// If an alternative δ also moves the denominator, it adds 2δ · Cross + δ² · Square to the sum of squares. Cross has a value for
    /// each draw.
    /// </summary>
    public (double[] Cross, double Square)? Drift { get; init; }

    /// <summary>Σ_g (b_g − center)² in each draw, from an array of draws for each b_g.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] SumOfSquares(double[][] forms, double[]? center, int draws)
    {
        center ??= new double[draws];
        var squares = new double[draws];
        foreach (double[] form in forms)
        {
            for (int draw = 0; draw < draws; draw++)
                squares[draw] += (form[draw] - center[draw]) * (form[draw] - center[draw]);
        }

        return squares;
    }

    /// <summary>The size, the threshold, and the power when the numerator is moved by each of some shifts.</summary>
    public SimulatedTest Run(double[] shifts, TestOptions options)
    {
        // The errors are symmetric, so either one-sided test is simulated as the test against greater values.
        bool twoSided = options.Alternative == Alternative.TwoSided;
        (int draws, int sides) = (Squares.Length, twoSided ? 2 : 1);
        (double[] spread, double[] statistics) = UnderNull(twoSided);

        // The threshold is the largest at which no more than the level's share of the draws is rejected.
        double firstTooMany = Selection.Smallest(statistics, draws - 1 - Selection.CountWithin(options.Alpha, draws));
        double threshold = Math.Min(options.Alpha, sides * Tails.StudentT(firstTooMany, Degrees) * (1 - JustBelow));

        double critical = Tails.StudentTCritical(threshold / sides, Degrees);
        double power = (double)shifts.Sum(shift => Rejections(shift, spread, critical, twoSided)) / draws / shifts.Length;
        Func<double, double> chance = Chance(statistics, sides, Degrees);
        return new SimulatedTest(chance(options.Alpha), threshold, power, chance, chance);
    }

    // Static, so that the result keeps the statistics alone and not every draw behind them.
    private static Func<double, double> Chance(double[] statistics, int sides, int degrees) =>
        p => (double)Vectors.CountAtLeast(statistics, Tails.StudentTCritical(p / sides, degrees)) / statistics.Length;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double[] Spread, double[] Statistics) UnderNull(bool twoSided)
    {
        (double[] spread, double[] statistics) = (new double[Squares.Length], new double[Squares.Length]);
        for (int draw = 0; draw < spread.Length; draw++)
        {
            spread[draw] = Math.Sqrt(Multiplier * Squares[draw]) + double.Epsilon;
            statistics[draw] = (twoSided ? Math.Abs(Errors[draw]) : Errors[draw]) / spread[draw];
        }

        return (spread, statistics);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long Rejections(double shift, double[] spread, double critical, bool twoSided)
    {
        (double[]? cross, double square) = (Drift?.Cross, Drift?.Square ?? 0);
        long rejections = 0;
        for (int draw = 0; draw < spread.Length; draw++)
        {
            double shifted = Errors[draw] + shift;
            double error = cross is null
                ? spread[draw]
                : Math.Sqrt(Multiplier * (Squares[draw] + shift * (2 * cross[draw] + shift * square)));
            rejections += (twoSided ? Math.Abs(shifted) : shifted) >= critical * error ? 1 : 0;
        }

        return rejections;
    }
}
