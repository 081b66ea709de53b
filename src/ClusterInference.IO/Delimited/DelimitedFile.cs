using ClusterInference.Guards;
using ClusterInference.IO.Cells;

namespace ClusterInference.IO.Delimited;

/// <summary>Reads CSV and its relatives into a grid.</summary>
internal static class DelimitedFile
{
    private const int TrialRows = 100;

    public static Grid Read(byte[] bytes, DataFileOptions options)
    {
        char[] text = TextDecoder.Decode(bytes, options.Encoding);

        // Excel lets a first line such as sep=; declare the delimiter.
        ReadOnlySpan<char> first = text.AsSpan(0, FieldSplitter.NextLine(text, 0)).TrimEnd("\r\n").Trim('"');
        char? declared = first is ['s', 'e', 'p', '=', not '"' and char named] ? named : null;
        int start = 0,
            line = 1;
        for (int last = Math.Max(options.HeaderLine ?? 0, declared is null ? 1 : 2); line < last && start < text.Length; line++)
            start = FieldSplitter.NextLine(text, start);

        char? delimiter = options.Delimiter ?? declared ?? Detect(text, start);
        long fields = delimiter is null or ' ' ? 0 : 1L + text.AsSpan().Count(delimiter.Value) + text.AsSpan().Count('\n');
        var grid = new Grid(text, (int)Math.Min(fields, Limits.Cells)) { Delimiter = delimiter };
        new FieldSplitter(text, start, line, delimiter ?? ',', trial: false).Fill(grid, int.MaxValue);
        return grid;
    }

    /// <summary>The delimiter that gives the most of the first rows one width; null for a single column.</summary>
    private static char? Detect(char[] text, int start)
    {
        (char Delimiter, int Rows, int Of) Try(char delimiter)
        {
            var grid = new Grid(text);
            new FieldSplitter(text, start, 1, delimiter, trial: true).Fill(grid, TrialRows);
            return (delimiter, grid.UsualWidth(TrialRows).Rows, grid.RowCount);
        }

        (char Delimiter, int Rows, int Of)[] ranked = [.. "\t;|,".Select(Try).OrderByDescending(trial => trial.Rows)];
        (char best, int rows, int of) = ranked[0];

        // Spaces occur inside so many values that they count only where nothing else splits the rows.
        if (rows < 2 && 2 * rows <= of && Try(' ') is var spaces && 2 * spaces.Rows > spaces.Of)
            return ' ';
        if (rows > 0 && rows == ranked[1].Rows && best != '\t')
            throw Guard.Invalid(
                $"The file's lines split as evenly at '{best}' as at '{ranked[1].Delimiter}', so the delimiter is ambiguous. Set {FileSetting.Delimiter}."
            );
        return rows > 0 ? best : null;
    }
}
