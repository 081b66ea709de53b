using System.Runtime.CompilerServices;
using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Calibration;

/// <summary>Correlation by distance, from all pairs in an even sample of rows. It checks the fit and the reach of the dependence.</summary>
internal sealed class Correlogram
{
    private const int MostRows = 600;
    private const int BinCount = 20;
    private const double Notable = 0.1;
    private const double GoldenStep = 0.6180339887498949;

    // Fewer pairs than this would give a correlation that is mostly noise.
    private const int FewestPairs = 500;

    private readonly Layout layout;
    private readonly Target target;
    private readonly int[] rows;

    public Correlogram(ErrorModel model, Target target)
    {
        (layout, this.target) = (model.Layout, target);

        // Golden-ratio steps spread over places and periods alike, where a fixed step could keep meeting one period.
        int Spread(int at) => layout.Order[(int)(at * GoldenStep % 1 * layout.Count)];
        rows = layout.Count <= MostRows ? layout.Order : [.. Enumerable.Range(0, MostRows).Select(Spread).Distinct()];

        Bins = Measure(model.ScaledRegression(rows), model.Kernel);
    }

    public CorrelationBin[] Bins { get; }

    /// <summary>Warns when the regressor and the residuals both stay correlated across a cluster's width, or share a trend that is not allowed for.</summary>
    /// <param name="headline">The headline test.</param>
    /// <param name="allowsForTrend">Whether the calibration covers the errors' plane.</param>
    public IEnumerable<InferenceWarning> Warnings(ClusterTest headline, bool allowsForTrend)
    {
        const string Advice =
            "No partition separates a pattern that broad, so the tests may reject too often. Control for it, with the coordinates or regional effects.";

        // Local trends and GLS leave the estimate little of the regressor's broad pattern, so their own row weights are what counts.
        double[] influence = headline.Evidence?.Fits is { IsRefined: true } fits ? fits.Influence(headline.Form) : target.Influence;
        double[] regressor = Trend.Standardized(influence, rows);
        bool isMean = Array.TrueForAll(Trend.Standardized(target.Influence, rows), value => value == 0);
        double[] residuals = Trend.Standardized(target.Model.Scores.Residuals, rows);
        if (allowsForTrend && !isMean)
            residuals = Trend.Without(residuals, layout.Sites, rows);
        (double errors, double regressors) = AcrossClusters(headline.Partition, residuals, regressor);

        // A constant regressor, as in a mean, is as broad as any. The residuals are then the scores themselves.
        if (errors > Notable && isMean)
        {
            yield return InferenceWarning.Of(
                WarningKind.LongRangeDependence,
                $"Across the width of a cluster, the scores are still correlated at {errors:F2}. No partition separates a pattern that broad, so the tests may reject too often."
            );
        }
        else if (errors > Notable && regressors > Notable)
        {
            yield return InferenceWarning.Of(
                WarningKind.LongRangeDependence,
                $"Across the width of a cluster, the residuals are still correlated at {errors:F2} and the regressor at {regressors:F2}. {Advice}"
            );
        }
        else if (!allowsForTrend && Trend.Shared(target, layout.Sites, rows) is { } trend)
        {
            yield return InferenceWarning.Of(WarningKind.LongRangeDependence, $"{trend} {Advice}");
        }
    }

    /// <summary>The correlations of pairs between one and two times the mean distance within a cluster, which is about its width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Residuals, double Regressor) AcrossClusters(Partition partition, double[] residuals, double[] regressor)
    {
        double within = 0,
            pairs = 0;
        for (int a = 0; a < rows.Length; a++)
        {
            for (int b = 0; b < a; b++)
            {
                if (partition.Codes[rows[a]] == partition.Codes[rows[b]])
                    (within, pairs) = (within + layout.Distance(rows[a], rows[b]), pairs + 1);
            }
        }

        double typical = within / pairs,
            first = 0,
            second = 0;
        pairs = 0;
        for (int a = 0; a < rows.Length; a++)
        {
            for (int b = 0; b < a; b++)
            {
                if (layout.Distance(rows[a], rows[b]) / typical is > 1 and < 2)
                    (first, second, pairs) = (first + residuals[a] * residuals[b], second + regressor[a] * regressor[b], pairs + 1);
            }
        }

        return pairs < FewestPairs ? (0, 0) : (first / pairs, second / pairs);
    }

    // Residuals are less correlated than errors, so the fitted side is MKM, with M projecting out the same regressors.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private CorrelationBin[] Measure(LinearModel mean, Kernel kernel)
    {
        double[][] basis = mean.Scores.Basis();
        double[][] correlations = [.. rows.Select(row => kernel.Correlations(layout, row, rows))];
        double[][] fitted = ProjectOut(basis, Vectors.Transpose(ProjectOut(basis, correlations)));

        // The last bin takes the pairs beyond half the map, and is not shown.
        var bins = new (double Distance, int Pairs, double Empirical, double Fitted)[BinCount + 1];
        double expected = 0,
            observed = mean.Scores.ResidualSquares / rows.Length;
        for (int a = 0; a < rows.Length; a++)
        {
            expected += fitted[a][a] / rows.Length;
            for (int b = 0; b < a; b++)
            {
                double distance = layout.Distance(rows[a], rows[b]);
                ref var bin = ref bins[(int)Math.Min(BinCount, 2 * BinCount * distance / layout.Extent)];
                bin = (
                    bin.Distance + distance,
                    bin.Pairs + 1,
                    bin.Empirical + mean.Scores.Residuals[a] * mean.Scores.Residuals[b],
                    bin.Fitted + fitted[a][b]
                );
            }
        }

        return
        [
            .. bins[..BinCount]
                .Where(bin => bin.Pairs > 0 && observed > 0)
                .Select(bin => new CorrelationBin(
                    layout.Sites.FromChord(bin.Distance / bin.Pairs),
                    bin.Pairs,
                    bin.Empirical / bin.Pairs / observed,
                    bin.Fitted / bin.Pairs / expected
                )),
        ];
    }

    /// <summary>Replaces each row of a matrix by its residual from an orthonormal basis.</summary>
    private static double[][] ProjectOut(double[][] basis, double[][] matrix)
    {
        foreach (double[] row in matrix)
        {
            foreach (double[] direction in basis)
                Vectors.AddScaled(row, -Vectors.Dot(row, direction), direction);
        }

        return matrix;
    }
}
