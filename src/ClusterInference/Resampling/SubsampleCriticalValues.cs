namespace ClusterInference.Resampling;

/// <summary>The critical values of the t statistic at one subsample size, after any finite-population correction.</summary>
public sealed class SubsampleCriticalValues
{
    internal SubsampleCriticalValues(int size, int subsets, double lower, double upper, double? volatility) =>
        (Size, Subsets, Lower, Upper, Volatility) = (size, subsets, lower, upper, volatility);

    /// <summary>The number b of clusters in each subset.</summary>
    public int Size { get; }

    /// <summary>The subsets used: all of them, or the number of draws.</summary>
    public int Subsets { get; }

    /// <summary>The test rejects below this; negative infinity when it does not look there.</summary>
    public double Lower { get; }

    /// <summary>The test rejects above this; positive infinity when it does not look there.</summary>
    public double Upper { get; }

    /// <summary>The critical values' standard deviation over the window around this size; null where no window fits.</summary>
    public double? Volatility { get; }
}
