namespace ClusterInference.Dependence;

/// <summary>The correlation matrix K of one cluster's rows, in increasing order of row.</summary>
internal interface ICorrelationBlock
{
    /// <summary>Kv.</summary>
    double[] Times(double[] values);

    /// <summary>K⁻¹v.</summary>
    double[] Solve(double[] values);
}
