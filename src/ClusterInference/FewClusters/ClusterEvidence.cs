using ClusterInference.Hypotheses;
using ClusterInference.Numerics;

namespace ClusterInference.FewClusters;

/// <summary>What IM and CRS test: the fits of the clusters that identify the coefficient, each with its weight.</summary>
/// <param name="fits">The fits.</param>
/// <param name="form">Wald or Anderson–Rubin.</param>
/// <param name="weights">A weight for every cluster, averaging 1 over those in use; null for equal ones.</param>
internal sealed class ClusterEvidence(ClusterFits fits, TestForm form, double[]? weights = null)
{
    public ClusterFits Fits => fits;

    public TestForm Form => form;

    /// <summary>The clusters in use.</summary>
    public int[] Used { get; } = fits.Identifying(form);

    public bool IsWeighted => weights is not null;

    public bool HasStrongFirstStage => Used.Length > 1 && FirstStages().Ratio.IsStrong;

    /// <summary>Each cluster's share in the test, zero for one that is left out; null when all count alike.</summary>
    public double[]? Shares =>
        IsWeighted || Used.Length < fits.Partition.ClusterCount
            ?
            [
                .. Enumerable
                    .Range(0, fits.Partition.ClusterCount)
                    .Select(cluster => Used.Contains(cluster) ? Weight(cluster) / Used.Length : 0),
            ]
            : null;

    /// <summary>The variance of each cluster's evidence under a fitted covariance.</summary>
    public double[] Variances => Array.ConvertAll(Covariance, row => row[^1]);

    /// <summary>The standard error of the clusters' weighted mean under a fitted covariance: √(w′Vw) / G.</summary>
    public double ErrorOfMean
    {
        get
        {
            double Term(int a, int b) => Weight(a) * Weight(b) * Covariance[Math.Max(a, b)][Math.Min(a, b)];
            return Math.Sqrt(Used.Sum(a => Used.Sum(b => Term(a, b)))) / Used.Length;
        }
    }

    /// <summary>The lower triangle of V, the G × G covariance of the evidence before any weights; empty if none was fitted.</summary>
    private double[][] Covariance { get; init; } = [];

    /// <summary>The evidence with its covariance, and if asked, weighted by the precisions that follow from it.</summary>
    public static ClusterEvidence Under(EvidenceCovariance fitted, ClusterFits fits, bool weighByPrecision)
    {
        var equal = new ClusterEvidence(fits, fitted.Form) { Covariance = fitted.OfClusterEstimates(fits) };
        return weighByPrecision
            ? new(fits, fitted.Form, CappedPrecisions(equal.Variances, equal.Used)) { Covariance = equal.Covariance }
            : equal;
    }

    /// <summary>w_g = min(1 / v_g, the median of 1 / v), over its mean; zero for a cluster that is not in use.</summary>
    /// <param name="variances">v_g for every cluster.</param>
    /// <param name="used">The clusters in use.</param>
    public static double[] CappedPrecisions(double[] variances, int[] used)
    {
        // Without the cap one cluster could carry the test, which on a few clusters leaves a very wide set.
        double[] sorted = [.. used.Select(cluster => 1 / variances[cluster]).Order()];
        double median = (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2,
            mean = sorted.Average(precision => Math.Min(precision, median));
        var weights = new double[variances.Length];
        foreach (int cluster in used)
            weights[cluster] = Math.Min(1 / variances[cluster], median) / mean;
        return weights;
    }

    public double Weight(int cluster) => weights?[cluster] ?? 1;

    /// <summary>The values of the clusters in use, each times its weight.</summary>
    public double[] Weighted(double[] values) => Array.ConvertAll(Used, cluster => Weight(cluster) * values[cluster]);

    /// <summary>Each cluster's evidence against θ, as a line in θ.</summary>
    public ClusterLines Lines(bool correctCurvature = false)
    {
        if (form != TestForm.Wald || IsWeighted)
            return new ClusterLines(Weighted(fits.Levels), Weighted(fits.Slopes), Weighted(fits.Magnitudes).Sum());
        double magnitude = Used.Sum(cluster => fits.Magnitudes[cluster] / Math.Abs(fits.Slopes[cluster]));
        return new ClusterLines(
            correctCurvature && fits.Curvature is { } curvature ? curvature.Corrected : Weighted(fits.Estimates),
            null,
            magnitude
        );
    }

    /// <summary>The weighted evidence of the clusters in use against one value.</summary>
    public double[] Against(double value) =>
        form == TestForm.Wald
            ? Weighted(Array.ConvertAll(fits.Estimates, estimate => estimate - value))
            : Weighted(Vectors.Less(fits.Levels, [fits.Slopes], [value]));

    /// <summary>
    /// With one instrument, the mean first stage over its standard error √(Σ w_g²(π_g − π̄)² / G(G − 1)), and whether all have one sign.
    /// </summary>
    public (LinearRatio Ratio, bool SignsAgree) FirstStages()
    {
        double mean = Weighted(fits.Slopes).Average(),
            scale = Math.Sqrt(Used.Length * (Used.Length - 1.0));
        double[] terms = Weighted(Array.ConvertAll(fits.Slopes, slope => (slope - mean) / scale));
        return (new LinearRatio(0, mean, terms, terms), Array.TrueForAll(Used, cluster => fits.Slopes[cluster] * mean > 0));
    }

    /// <summary>The fit's rows in the clusters that are not in use.</summary>
    public int[] RowsLeftOut() =>
        [.. Enumerable.Range(0, fits.Partition.ClusterCount).Except(Used).SelectMany(cluster => fits.Partition.Members[cluster]).Order()];
}
