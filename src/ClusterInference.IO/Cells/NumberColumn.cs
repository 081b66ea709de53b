using ClusterInference.Guards;

namespace ClusterInference.IO.Cells;

/// <summary>A column whose every cell is a number or missing, held until the rest of the file has shown its decimal mark.</summary>
/// <param name="cells">The cells.</param>
/// <param name="scan">What they showed.</param>
/// <param name="values">Their values; of two possible ones, the smaller.</param>
internal sealed class NumberColumn(CellColumn cells, NumberScan scan, double[] values)
{
    public NumberScan Scan => scan;

    /// <summary>Whether the numbers are ids, which must stay as written.</summary>
    public bool HoldsIds => scan.IdRow >= 0;

    /// <summary>The decimal mark that the column's own cells prove, if any.</summary>
    private DecimalMark? Mark =>
        scan.Has(NumberShape.Point) ? DecimalMark.Point
        : scan.Has(NumberShape.Comma) ? DecimalMark.Comma
        : null;

    /// <summary>Null if some cell is not a number, or differs from those above in its mark or unit; <paramref name="strayRow"/> is the first.</summary>
    public static NumberColumn? Read(CellColumn cells, NumberScan rules, out int strayRow)
    {
        (NumberScan scan, double[] values) = (rules.Fresh(), GC.AllocateUninitializedArray<double>(cells.Count));
        for (strayRow = 0; strayRow < values.Length; strayRow++)
        {
            if (!scan.TryRead(strayRow, cells.Text(strayRow), cells.Kind(strayRow), out values[strayRow]))
                return null;
        }

        return new NumberColumn(cells, scan, values);
    }

    public static DecimalMark[] MarksOf(IEnumerable<NumberColumn?> columns) =>
        [.. columns.Where(column => column is { HoldsIds: false }).Select(column => column!.Mark).OfType<DecimalMark>().Distinct()];

    /// <summary>The values, with cells such as 1.234 settled by the options or the file. Call it once.</summary>
    /// <param name="inFile">The marks that the file's columns prove, this one included. They are sought only if needed.</param>
    /// <param name="delimiter">The file's delimiter.</param>
    public double[] Resolve(Lazy<DecimalMark[]> inFile, char? delimiter)
    {
        DecimalMark mark = scan.Declared ?? Infer(inFile, delimiter == ',');
        if (scan.Has(ThousandsUnder(mark)))
            ReadThousands(mark);
        scan.Missing.Blank(values);
        return values;
    }

    private static NumberShape ThousandsUnder(DecimalMark mark) =>
        mark == DecimalMark.Point ? NumberShape.EitherWithComma : NumberShape.EitherWithPoint;

    private void ReadThousands(DecimalMark mark)
    {
        cells.Load();
        for (int row = 0; row < values.Length; row++)
        {
            if (
                !double.IsNaN(values[row])
                && cells.Kind(row) != CellKind.Number
                && NumberText.Read(cells.Text(row)).Shape == ThousandsUnder(mark)
            )
                values[row] = NumberText.Read(cells.Text(row), mark);
        }
    }

    private DecimalMark Infer(Lazy<DecimalMark[]> fileMarks, bool commaDelimited)
    {
        if (!scan.Has(NumberShape.EitherWithPoint) && !scan.Has(NumberShape.EitherWithComma))
            return DecimalMark.Point;
        if (Mark is { } own && !scan.Has(ThousandsUnder(own)))
            return own;

        DecimalMark[] inFile = fileMarks.Value;
        if ((Mark ?? (inFile is [var only] ? only : null)) is not { } mark)
        {
            return inFile.Length == 0 && commaDelimited && !scan.Has(NumberShape.EitherWithComma)
                ? DecimalMark.Point
                : throw Ambiguous(scan.Has(NumberShape.EitherWithComma) ? NumberShape.EitherWithComma : NumberShape.EitherWithPoint);
        }

        // Reading a mark as a thousands separator multiplies by 1,000, so nothing in the file may speak against it.
        bool isDoubted = inFile.Length > 1 || (commaDelimited && mark == DecimalMark.Comma);
        return isDoubted && scan.Has(ThousandsUnder(mark)) ? throw Ambiguous(ThousandsUnder(mark)) : mark;
    }

    private InvalidInputException Ambiguous(NumberShape shape)
    {
        int row = scan.FirstRow(shape);
        return Guard.Invalid(
            $"{cells.Describe(row)}, which is ambiguous: it is {NumberText.Read(cells.Text(row), DecimalMark.Point)} with a decimal point and {NumberText.Read(cells.Text(row), DecimalMark.Comma)} with a decimal comma, and the file does not show which it uses. Set {FileSetting.DecimalMark}."
        );
    }
}
