namespace ClusterInference.Results.Figures;

/// <summary>Simulated size and power by the number of clusters.</summary>
/// <param name="Alpha">The level.</param>
/// <param name="Tests">A curve for each test.</param>
internal sealed record SizePowerFigure(double Alpha, SizePowerFigure.Curve[] Tests) : Figure
{
    /// <param name="Label">The test's name.</param>
    /// <param name="Style">A number that gives a test the same colour in every figure.</param>
    /// <param name="Points">Its candidates, by increasing number of clusters.</param>
    internal sealed record Curve(string Label, int Style, Point[] Points);

    /// <summary>One candidate. Its size and power are null if the test cannot use it.</summary>
    internal sealed record Point(int Clusters, double? Size, double? Power, bool IsChosen);
}
