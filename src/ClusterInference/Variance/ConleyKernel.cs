namespace ClusterInference.Variance;

/// <summary>How Conley's estimator weights a pair of rows within its cutoffs.</summary>
public enum ConleyKernel
{
    /// <summary>1 − distance / cutoff, times 1 − lag / (timeCutoff + 1) when there is a time cutoff.</summary>
    Bartlett,

    /// <summary>1 for every pair at or within the cutoffs.</summary>
    Uniform,
}
