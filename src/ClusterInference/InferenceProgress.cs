namespace ClusterInference;

/// <summary>How far a long call has come. Reports may arrive from any thread, one at a time.</summary>
/// <param name="Stage">The current step, in words for display.</param>
/// <param name="Fraction">The share of the whole call that is done, from 0 to 1. It never decreases.</param>
public readonly record struct InferenceProgress(string Stage, double Fraction);
