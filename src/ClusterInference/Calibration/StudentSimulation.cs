using System.Runtime.CompilerServices;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Calibration;

/// <summary>Simulates IM and CCE. An alternative moves a t statistic's numerator, and its denominator only under unequal weights.</summary>
internal static class StudentSimulation
{
    // A threshold this share below a draw's p-value keeps that draw out of the rejection region, whatever the quantile's rounding.
    private const double JustBelow = 1e-10;

    /// <summary>t = mean / √(Σ (b_g − mean)² / G(G − 1)), from one array of draws for each cluster's evidence b_g.</summary>
    /// <param name="estimates">The evidence, already weighted.</param>
    /// <param name="weights">w_g, averaging 1; null for ones. An alternative δ adds δ · w_g to b_g.</param>
    /// <param name="draws">The number of draws.</param>
    /// <param name="shifts">Each δ.</param>
    /// <param name="options">The level and direction.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SimulatedTest Im(double[][] estimates, double[]? weights, int draws, double[] shifts, TestOptions options)
    {
        int count = estimates.Length;
        double[] mean = Vectors.Combine(estimates, Vectors.Filled(count, 1.0 / count), draws),
            squares = new double[draws];
        foreach (double[] cluster in estimates)
        {
            for (int draw = 0; draw < draws; draw++)
                squares[draw] += (cluster[draw] - mean[draw]) * (cluster[draw] - mean[draw]);
        }

        // The sum of squares then grows by 2δ Σ (w_g − 1) b_g + δ² Σ (w_g − 1)².
        double[]? excess = weights is null ? null : Array.ConvertAll(weights, weight => weight - 1);
        Drift? drift = excess is null ? null : new Drift(Vectors.Combine(estimates, excess, draws), Vectors.Dot(excess, excess));
        return Run(mean, squares, drift, 1 / (count * (count - 1.0)), count - 1, shifts, options);
    }

    /// <param name="forms">The estimate's error, then each cluster's sum of scores.</param>
    /// <param name="draws">The number of draws.</param>
    /// <param name="correction">The CR1 multiplier.</param>
    /// <param name="shifts">How far each alternative moves the estimate.</param>
    /// <param name="options">The level and direction.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SimulatedTest Cce(double[][] forms, int draws, double correction, double[] shifts, TestOptions options)
    {
        var squares = new double[draws];
        foreach (double[] cluster in forms.Skip(1))
        {
            for (int draw = 0; draw < draws; draw++)
                squares[draw] += cluster[draw] * cluster[draw];
        }

        return Run(forms[0], squares, null, correction, forms.Length - 2, shifts, options);
    }

    /// <summary>The size, threshold and power of t = error / √(multiplier · squares), given both for each draw.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static SimulatedTest Run(
        double[] errors,
        double[] squares,
        Drift? drift,
        double multiplier,
        int degrees,
        double[] shifts,
        TestOptions options
    )
    {
        // The errors are symmetric, so either one-sided test is simulated as the test against greater values.
        bool twoSided = options.Alternative == Alternative.TwoSided;
        int draws = squares.Length,
            sides = twoSided ? 2 : 1;
        double[] spread = new double[draws],
            statistics = new double[draws];
        for (int draw = 0; draw < draws; draw++)
        {
            spread[draw] = Math.Sqrt(multiplier * squares[draw]) + double.Epsilon;
            statistics[draw] = (twoSided ? Math.Abs(errors[draw]) : errors[draw]) / spread[draw];
        }

        // The threshold is the largest at which no more than the level's share of the draws is rejected.
        double firstTooMany = Selection.Smallest(statistics, draws - 1 - Selection.CountWithin(options.Alpha, draws));

        double threshold = Math.Min(options.Alpha, sides * Tails.StudentT(firstTooMany, degrees) * (1 - JustBelow));
        double critical = Tails.StudentTCritical(threshold / sides, degrees);
        long rejections = 0;
        foreach (double shift in shifts)
        {
            for (int draw = 0; draw < draws; draw++)
            {
                double shifted = errors[draw] + shift;
                double error = drift is null
                    ? spread[draw]
                    : Math.Sqrt(multiplier * (squares[draw] + shift * (2 * drift.Cross[draw] + shift * drift.Squares)));
                rejections += (twoSided ? Math.Abs(shifted) : shifted) >= critical * error ? 1 : 0;
            }
        }

        Func<double, double> chance = Chance(statistics, sides, degrees);
        return new SimulatedTest(chance(options.Alpha), threshold, (double)rejections / draws / shifts.Length, chance, chance);
    }

    private static Func<double, double> Chance(double[] statistics, int sides, int degrees) =>
        p =>
        {
            double critical = Tails.StudentTCritical(p / sides, degrees);
            return (double)Vectors.CountAtLeast(statistics, critical) / statistics.Length;
        };

    private sealed record Drift(double[] Cross, double Squares);
}
