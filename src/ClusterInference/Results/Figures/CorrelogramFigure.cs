namespace ClusterInference.Results.Figures;

/// <summary>Empirical and fitted correlation by distance.</summary>
/// <param name="DistanceLabel">The distance and its unit.</param>
/// <param name="Subject">What is correlated, such as the residuals.</param>
/// <param name="Bins">The correlations, by increasing distance.</param>
internal sealed record CorrelogramFigure(string DistanceLabel, string Subject, (double Distance, double Empirical, double Fitted)[] Bins)
    : Figure;
