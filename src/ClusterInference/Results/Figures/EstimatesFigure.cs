namespace ClusterInference.Results.Figures;

/// <summary>Each cluster's estimate, over a test's confidence set.</summary>
/// <param name="Coefficient">What is estimated.</param>
/// <param name="Labels">Each cluster's name.</param>
/// <param name="Estimates">Each cluster's estimate; null where it has none.</param>
/// <param name="Test">The test; null for none.</param>
internal sealed record EstimatesFigure(string Coefficient, IReadOnlyList<string> Labels, IReadOnlyList<double?> Estimates, TestResult? Test)
    : Figure;
