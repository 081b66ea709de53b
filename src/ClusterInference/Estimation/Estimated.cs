using ClusterInference.Results;

namespace ClusterInference.Estimation;

/// <summary>What an estimator hands to <see cref="Regression"/>.</summary>
/// <param name="Model">The fitted model.</param>
/// <param name="DropCauses">Why each dropped column was dropped.</param>
/// <param name="Warnings">Doubts that only this estimator has.</param>
internal sealed record Estimated(FittedModel Model, OrderedDictionary<string, string> DropCauses, params InferenceWarning[] Warnings)
{
    /// <summary>The formula's exogenous regressors that have no coefficient in the model.</summary>
    public required LostColumn[] Lost { get; init; }

    /// <summary>An offset that was taken off the model's outcome; null for none.</summary>
    public double[]? Offset { get; init; }
}
