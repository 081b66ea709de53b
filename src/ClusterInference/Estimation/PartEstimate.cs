namespace ClusterInference.Estimation;

/// <summary>One contrast estimated from some rows.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="Influence">a: each of those rows' weight in it.</param>
/// <param name="Magnitude">‖a‖·‖y‖: the size of the terms that cancel in it, against which rounding is judged.</param>
internal sealed record PartEstimate(double Value, double[] Influence, double Magnitude);
