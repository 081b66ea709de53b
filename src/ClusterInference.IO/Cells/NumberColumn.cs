using System.Globalization;
using System.Runtime.CompilerServices;
using ClusterInference.Guards;

namespace ClusterInference.IO.Cells;

/// <summary>A column whose every cell is a number or missing, held until the rest of the file has shown its decimal mark.</summary>
internal sealed class NumberColumn
{
    private readonly GridColumn cells;
    private readonly MissingCodes missing;
    private readonly double[] values;

    // The first row of each NumberShape, or −1.
    private readonly int[] firstOfShape = [-1, -1, -1, -1, -1, -1];

    private NumberColumn(GridColumn cells, MissingCodes missing) =>
        (this.cells, this.missing, values) = (cells, missing, new double[cells.Count]);

    /// <summary>The first row with a leading zero or with more digits than a double keeps, or −1.</summary>
    public int IdRow { get; private set; } = -1;

    /// <summary>The decimal mark that the column's own cells prove, if any.</summary>
    public DecimalMark? Mark =>
        Has(NumberShape.Point) ? DecimalMark.Point
        : Has(NumberShape.Comma) ? DecimalMark.Comma
        : null;

    /// <summary>Null if some cell is not a number, or differs from those above in its mark or unit; <paramref name="strayRow"/> is the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static NumberColumn? Scan(GridColumn cells, MissingCodes missing, DecimalMark? mark, out int strayRow)
    {
        var column = new NumberColumn(cells, missing);
        NumberShape barred = mark switch
        {
            DecimalMark.Point => NumberShape.Comma,
            DecimalMark.Comma => NumberShape.Point,
            _ => NumberShape.NotANumber,
        };
        char? unit = null;
        for (int row = 0; row < cells.Count; row++)
        {
            Cell cell = cells[row];
            ReadOnlySpan<char> text = cells.Text(cell);
            column.values[row] = double.NaN;
            if (missing.IsDeclared(text))
                continue;
            NumberText number =
                cell.Kind == CellKind.Number
                    ? new NumberText(NumberShape.Plain, double.Parse(text, CultureInfo.InvariantCulture))
                    : NumberText.Read(text);
            if (number.Shape == NumberShape.NotANumber && MissingCodes.AmongNumbers(text))
                continue;
            if (number.Shape == NumberShape.NotANumber || number.Shape == barred || number.Unit != (unit ??= number.Unit))
            {
                strayRow = row;
                return null;
            }

            column.values[row] = number.Value;
            if (!column.Has(number.Shape))
            {
                column.firstOfShape[(int)number.Shape] = row;
                barred = number.Shape switch
                {
                    NumberShape.Point => NumberShape.Comma,
                    NumberShape.Comma => NumberShape.Point,
                    _ => barred,
                };
            }

            if (
                column.IdRow < 0
                && cell.Kind != CellKind.Number
                && (
                    text is ['0', >= '0' and <= '9', ..]
                    || (Math.Abs(number.Value) >= 1L << 53 && !text.TrimStart('-').ContainsAnyExceptInRange('0', '9'))
                )
            )
            {
                column.IdRow = row;
            }
        }

        strayRow = -1;
        return column;
    }

    /// <summary>Whether all cells are bare whole numbers, which read the same anywhere.</summary>
    public bool IsWhole => Array.FindLastIndex(firstOfShape, row => row >= 0) <= (int)NumberShape.Plain;

    /// <summary>The values, with cells such as 1.234 settled by the options or the file. Call it once.</summary>
    /// <param name="declared">The mark that the options give.</param>
    /// <param name="inFile">The marks that the file's columns prove, this one included.</param>
    /// <param name="delimiter">The file's delimiter.</param>
    public double[] Resolve(DecimalMark? declared, DecimalMark[] inFile, char? delimiter)
    {
        DecimalMark mark = declared ?? Infer(inFile, delimiter == ',');
        NumberShape thousands = ThousandsUnder(mark);
        for (int row = Has(thousands) ? 0 : values.Length; row < values.Length; row++)
        {
            if (!double.IsNaN(values[row]) && cells[row].Kind != CellKind.Number && NumberText.Read(cells.Text(row)).Shape == thousands)
                values[row] = NumberText.Read(cells.Text(row), mark);
        }

        foreach (ref double value in values.AsSpan())
            value = missing.IsDeclared(value) ? double.NaN : value;
        return values;
    }

    public static DecimalMark[] MarksOf(IEnumerable<NumberColumn?> columns) =>
        [.. columns.Where(column => column is { IdRow: < 0 }).Select(column => column!.Mark).OfType<DecimalMark>().Distinct()];

    private static NumberShape ThousandsUnder(DecimalMark mark) =>
        mark == DecimalMark.Point ? NumberShape.EitherWithComma : NumberShape.EitherWithPoint;

    private DecimalMark Infer(DecimalMark[] inFile, bool commaDelimited)
    {
        if (!Has(NumberShape.EitherWithPoint) && !Has(NumberShape.EitherWithComma))
            return DecimalMark.Point;
        DecimalMark? mark = Mark ?? (inFile.Length == 1 ? inFile[0] : null);
        if (mark is null && inFile.Length == 0 && commaDelimited && !Has(NumberShape.EitherWithComma))
            return DecimalMark.Point;

        // Reading a mark as a thousands separator multiplies by 1,000, so nothing in the file may speak against it.
        if (mark is { } known && (!Has(ThousandsUnder(known)) || (inFile.Length < 2 && !(commaDelimited && known == DecimalMark.Comma))))
            return known;
        int row = firstOfShape[
            (int)(
                mark is { } doubted ? ThousandsUnder(doubted)
                : Has(NumberShape.EitherWithComma) ? NumberShape.EitherWithComma
                : NumberShape.EitherWithPoint
            )
        ];
        throw Guard.Invalid(
            $"{cells.Describe(row)}, which is ambiguous: it is {NumberText.Read(cells.Text(row), DecimalMark.Point)} with a decimal point and {NumberText.Read(cells.Text(row), DecimalMark.Comma)} with a decimal comma, and the file does not show which it uses. Set DecimalMark."
        );
    }

    private bool Has(NumberShape shape) => firstOfShape[(int)shape] >= 0;
}
