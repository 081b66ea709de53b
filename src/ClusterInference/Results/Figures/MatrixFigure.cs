namespace ClusterInference.Results.Figures;

/// <summary>A square matrix over some rows of the data, which are sorted by cluster.</summary>
/// <param name="Columns">The matrix.</param>
/// <param name="Clusters">Each row's cluster.</param>
/// <param name="TotalRows">The number of rows of which these are the first.</param>
/// <param name="IsRelative">Whether its scale means nothing, so that entries are measured against the largest.</param>
internal sealed record MatrixFigure(double[][] Columns, int[] Clusters, int TotalRows, bool IsRelative) : Figure;
