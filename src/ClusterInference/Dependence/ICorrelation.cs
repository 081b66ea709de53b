namespace ClusterInference.Dependence;

/// <summary>A factored correlation matrix K. It may be used from several threads.</summary>
internal interface ICorrelation
{
    /// <summary>The lower triangle of AKA′, by rows.</summary>
    double[][] Between(LinearForms forms);
}
