using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Spatial;

namespace ClusterInference.Dependence;

/// <summary>Looks for a linear trend over the map in both a model's residuals and a coefficient's regressor.</summary>
internal static class Trend
{
    private const double Notable = 0.1;

    // Values that spread by less than this share of their mean are constant.
    private const double LeastSpread = 1e-10;

    // Each coordinate must explain this many times what it would of independent noise.
    private const double BeyondChance = 8;

    /// <summary>A sentence on how much of each the trend explains on some rows; null unless it is over a tenth of both.</summary>
    public static string? Shared(Target target, Sites sites, int[] rows)
    {
        (double ofErrors, double ofRegressor) = (Share(target.Model.Scores.Residuals, sites, rows), Share(target.Influence, sites, rows));
        if (ofErrors <= Notable || ofRegressor <= Notable)
            return null;
        return FormattableString.Invariant(
            $"A linear trend over the map explains {100 * ofErrors:F0}% of the residuals and {100 * ofRegressor:F0}% of the regressor."
        );
    }

    /// <summary>The R² on the coordinates of the regressor, or its instrument, beyond the controls.</summary>
    public static double ShareOfRegressor(Target target, Sites sites) =>
        Share(target.Model.Linearized.Unweighted(target.Influence), sites, Vectors.Indices(sites.RowCount));

    /// <summary>Some rows' values with mean 0 and variance 1; zeros if they are constant.</summary>
    public static double[] Standardized(double[] values, int[] rows)
    {
        double[] sample = Vectors.Gather(values, rows);
        double mean = sample.Average();
        double spread = Math.Sqrt(sample.Average(value => (value - mean) * (value - mean)));
        return Array.ConvertAll(sample, value => spread > LeastSpread * Math.Abs(mean) ? (value - mean) / spread : 0);
    }

    /// <summary>Some rows' standardised values less their trend, standardised again.</summary>
    public static double[] Without(double[] values, Sites sites, int[] rows) =>
        Standardized(OnAxes(values, sites.TrendAxes, sites, rows).Scores.Residuals, Vectors.Indices(rows.Length));

    /// <summary>The R² on the coordinates; zero where so few rows could give it by chance.</summary>
    private static double Share(double[] all, Sites sites, int[] rows)
    {
        double[] values = Standardized(all, rows);
        LinearModel trend = OnAxes(values, sites.Embedding, sites, rows);
        double explained = Vectors.Dot(values, values) - trend.Scores.ResidualSquares;
        return explained > BeyondChance * (trend.Width - 1) ? explained / rows.Length : 0;
    }

    private static LinearModel OnAxes(double[] values, double[][] axes, Sites sites, int[] rows)
    {
        int[] places = Vectors.Gather(sites.PlaceOfRow, rows);
        return LinearModel.Of(values, [Vectors.Filled(rows.Length, 1), .. axes.Select(axis => Vectors.Gather(axis, places))]);
    }
}
