using ClusterInference.Results.Descriptions;

namespace ClusterInference.Reports.Journal;

/// <summary>A row of a journal table.</summary>
/// <param name="Label">The words at its left.</param>
/// <param name="Cells">A cell for each model.</param>
internal sealed record SheetRow(string Label, Cell[] Cells)
{
    /// <summary>Each cell's stars; null for a row that has none.</summary>
    public int[]? StarCounts { get; init; }

    public bool IsBlank => Array.TrueForAll(Cells, cell => cell.Text.Length == 0);

    public string Stars(int column) => new('*', StarCounts?[column] ?? 0);
}
