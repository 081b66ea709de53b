namespace ClusterInference.Results;

/// <summary>A plain-text table: the first column flush left, the rest flush right, a rule under the header.</summary>
internal sealed class TextTable(params string[] header)
{
    private readonly List<string[]> rows = [header];

    public void Add(params string[] cells) => rows.Add(cells);

    /// <summary>The table, less any column that is blank in every row.</summary>
    public override string ToString()
    {
        string[][] cells = [.. rows.Select(row => row.Select(Format.OneLine).ToArray())];
        int[] shown = [.. Enumerable.Range(0, cells[0].Length).Where(j => j == 0 || cells.Skip(1).Any(row => row[j].Length > 0))];
        int[] widths = [.. shown.Select(j => cells.Max(row => row[j].Length))];
        List<string> lines =
        [
            .. cells.Select(row =>
                string.Join("  ", shown.Select((j, at) => j == 0 ? row[j].PadRight(widths[at]) : row[j].PadLeft(widths[at]))).TrimEnd()
            ),
        ];
        lines.Insert(1, new string('-', widths.Sum() + 2 * (widths.Length - 1)));
        return string.Join('\n', lines);
    }
}
