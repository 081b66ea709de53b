using ClusterInference.Data;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.InternalInstruments;

/// <summary>
/// Fits a panel regressor's working second moment, s·r^k + λ between a unit's rows k periods apart. With γ_k half the mean squared
/// k-period difference, (r, s) minimise Σ n_k (γ_k − s(1 − r^k))², where n_k counts the pairs; λ is the second moment that s leaves.
/// Three numbers are all that the instrument learns from the data: an unrestricted sample moment would bring the bias back.
/// </summary>
internal static class Variogram
{
    // With a single k every r fits alike, so a later one must explain this share more: rounding must not choose among them.
    private const double WinningMargin = 1e-12;

    // A unit root has no stationary variance. The grid is fixed so that rounding cannot move the answer.
    private const double MostPersistence = 0.98;
    private const int GridSteps = 196;

    // Keeps the moment invertible when the regressor hardly moves within units.
    private const double MostUnitShare = 1 - 1e-6;

    // Less than this of a regressor's spread within periods is rounding.
    private const double LeastOwnShare = 1e-6;

    /// <param name="panel">The rows' units and times.</param>
    /// <param name="values">The regressor, unweighted.</param>
    /// <param name="centered">Whether its mean is gone from the instrument, so that its second moment is its variance.</param>
    public static WorkingCovariance Fit(PanelRows panel, double[] values, bool centered)
    {
        double[] own = WithoutCommonMovement(panel, values);
        (double Periods, double Pairs, double Gamma)[] points = Points(panel, own);
        (double persistence, double sill, double explained) = (0, 0, 0);
        for (int step = 0; step <= GridSteps; step++)
        {
            // Given r, the fit is a regression through the origin, and the best r is the one that explains most.
            double candidate = MostPersistence * step / GridSteps;
            double Shape(double periods) => 1 - Math.Pow(candidate, periods);
            double cross = points.Sum(point => point.Pairs * Shape(point.Periods) * point.Gamma),
                squares = points.Sum(point => point.Pairs * Math.Pow(Shape(point.Periods), 2));

            if (cross * cross / squares > explained * (1 + WinningMargin))
                (persistence, sill, explained) = (candidate, cross / squares, cross * cross / squares);
        }

        double moment = Vectors.Dot(own, own) / own.Length + (centered ? 0 : Math.Pow(values.Average(), 2));
        return WorkingCovariance.Autoregressive(persistence, moment > sill ? Math.Min(1 - sill / moment, MostUnitShare) : 0);
    }

    /// <summary>
    /// The values less their period's mean. A trend that all units share would otherwise pass for persistence within them. A
    /// regressor that varies only by period loses just its overall mean.
    /// </summary>
    private static double[] WithoutCommonMovement(PanelRows panel, double[] values)
    {
        Partition periods = Partition.OfNumbers(panel.Times, _ => "");
        double mean = values.Average();
        double[] sums = periods.Sum(values),
            overall = Array.ConvertAll(values, value => value - mean),
            own = [.. values.Select((value, row) => value - sums[periods.Codes[row]] / periods.Sizes[periods.Codes[row]])];
        return Vectors.Norm(own) > LeastOwnShare * Vectors.Norm(overall) ? own : overall;
    }

    private static (double Periods, double Pairs, double Gamma)[] Points(PanelRows panel, double[] values)
    {
        var sums = new Dictionary<double, (double Pairs, double Squares)>();
        foreach (int[] history in panel.Histories)
        {
            for (int later = 1; later < history.Length; later++)
            {
                Work.CheckCancelled();
                foreach (int earlier in history.AsSpan(0, later))
                {
                    double periods = Math.Max(1, Math.Round((panel.Times[history[later]] - panel.Times[earlier]) / panel.Step));
                    (double pairs, double squares) = sums.GetValueOrDefault(periods);
                    double change = values[history[later]] - values[earlier];
                    sums[periods] = (pairs + 1, squares + change * change);
                }
            }
        }

        return [.. sums.OrderBy(sum => sum.Key).Select(sum => (sum.Key, sum.Value.Pairs, sum.Value.Squares / sum.Value.Pairs / 2))];
    }
}
