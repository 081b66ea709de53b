namespace ClusterInference.Results.Figures;

/// <summary>A test and its effective sample size at each value of a setting.</summary>
/// <param name="Points">The values, in increasing order.</param>
/// <param name="Benchmark">A test to compare with, which does not depend on the setting.</param>
/// <param name="BenchmarkName">Its name.</param>
/// <param name="OtherName">The name of each point's second set.</param>
internal sealed record SweepFigure(SweepFigure.Point[] Points, TestResult Benchmark, string BenchmarkName, string OtherName) : Figure
{
    /// <summary>One value. The rest is null where the coefficient is not identified.</summary>
    internal sealed record Point(double Value, TestResult? Test, TestResult? Other, double? EffectiveSize);
}
