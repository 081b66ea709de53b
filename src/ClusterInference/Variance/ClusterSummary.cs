namespace ClusterInference.Variance;

/// <summary>How much one cluster matters to an estimate.</summary>
public sealed class ClusterSummary
{
    internal ClusterSummary(string label, int size, double leverage, double partialLeverage, double? estimateWithout) =>
        (Label, Size, Leverage, PartialLeverage, EstimateWithout) = (label, size, leverage, partialLeverage, estimateWithout);

    /// <summary>The cluster's id.</summary>
    public string Label { get; }

    /// <summary>Its rows.</summary>
    public int Size { get; }

    /// <summary>The sum of its rows' leverages, absorbed effects included. Over all clusters they add up to the model's rank.</summary>
    public double Leverage { get; }

    /// <summary>Its share of the variation that identifies the coefficient. The shares add up to 1.</summary>
    public double PartialLeverage { get; }

    /// <summary>The estimate without it; null when the coefficient is then not identified.</summary>
    public double? EstimateWithout { get; }
}
