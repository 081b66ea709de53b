using ExcelDataReader;

namespace ClusterInference.IO.Excel;

/// <summary>What is known of a worksheet before its cells are read.</summary>
internal sealed record Sheet(string Name, bool IsVisible, int Width, int RowCount, CellRange[] Merges);
