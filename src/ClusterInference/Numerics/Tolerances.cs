namespace ClusterInference.Numerics;

/// <summary>The tolerances that several routines share. One that belongs to a single routine is named there.</summary>
internal static class Tolerances
{
    /// <summary>A column is collinear when others leave less than this share of its length: seven digits above rounding.</summary>
    public const double Collinear = 1e-9;

    /// <summary>A row's leverage, or an eigenvalue of a cluster's hat matrix, above this counts as 1.</summary>
    public const double FullLeverage = 1 - 1e-9;

    /// <summary>
    /// A contrast rests on directions of leverage 1 when more than this share of its length lies in them. Eigenvectors near a
    /// repeated eigenvalue are too rough for a finer test.
    /// </summary>
    public const double LostShare = 1e-4;

    /// <summary>The range of magnitudes whose fourth powers neither overflow nor vanish.</summary>
    public const double Smallest = 1e-70,
        Largest = 1e70;
}
