using ClusterInference.Data;

namespace ClusterInference.Dependence;

/// <summary>A factored correlation matrix K. It may be used from several threads.</summary>
internal interface ICorrelation
{
    /// <summary>The lower triangle of AKA′, by rows.</summary>
    double[][] Between(LinearForms forms);

    /// <summary>Gives any cluster's own block of K.</summary>
    Func<int, ICorrelationBlock> Within(Partition clusters);
}
