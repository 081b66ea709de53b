namespace ClusterInference.Results.Figures;

/// <summary>Critical values by subsample size.</summary>
/// <param name="Options">The level and direction.</param>
/// <param name="Tails">For each tail that is tested, its name and its critical value at each size.</param>
/// <param name="ChosenSize">The size that was used.</param>
internal sealed record CriticalValueFigure(TestOptions Options, (string Name, (double X, double Y)[] Points)[] Tails, int ChosenSize)
    : Figure;
