using System.Globalization;
using System.Runtime.CompilerServices;
using ClusterInference.Data;

namespace ClusterInference.IO.Cells;

/// <summary>
/// What the cells of a column have shown so far: the shapes of its numbers, their unit, and whether they are ids. Scans of parts of a
/// column merge into that of the whole, in any order.
/// </summary>
/// <param name="missing">The codes for a missing value.</param>
/// <param name="declared">The decimal mark that the options give.</param>
internal sealed class NumberScan(MissingCodes missing, DecimalMark? declared)
{
    // The first row of each NumberShape, or −1.
    private readonly int[] firstOfShape = [-1, -1, -1, -1, -1, -1];
    private char? unit;

    public MissingCodes Missing => missing;

    public DecimalMark? Declared => declared;

    /// <summary>The first row with a leading zero or with more digits than a double keeps, or −1.</summary>
    public int IdRow { get; private set; } = -1;

    /// <summary>Whether all cells are bare whole numbers, which read the same anywhere.</summary>
    public bool IsWhole => Array.FindLastIndex(firstOfShape, row => row >= 0) <= (int)NumberShape.Plain;

    public bool Has(NumberShape shape) => FirstRow(shape) >= 0;

    public int FirstRow(NumberShape shape) => firstOfShape[(int)shape];

    /// <summary>A scan under the same rules that has seen nothing.</summary>
    public NumberScan Fresh() => new(missing, declared);

    /// <summary>Reads a cell, NaN if it is missing. False if it is no number, or differs from the others in its mark or unit.</summary>
    public bool TryRead(int row, ReadOnlySpan<char> text, CellKind kind, out double value)
    {
        value = double.NaN;
        if (missing.IsDeclared(text))
            return true;
        if (kind == CellKind.Number)
        {
            value = double.Parse(text, CultureInfo.InvariantCulture);
            return TryAdd(row, NumberShape.Plain);
        }

        NumberText number = NumberText.Read(text);
        if (number.Shape == NumberShape.NotANumber)
            return MissingCodes.AmongNumbers(text);
        value = number.Value;
        if (IdRow < 0 && IsId(text, value))
            IdRow = row;
        return TryAdd(row, number.Shape, number.Unit);
    }

    /// <summary>Counts a number that was read elsewhere.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryAdd(int row, NumberShape shape, char sign = default) => (Has(shape) && unit == sign) || TryAddFirst(row, shape, sign);

    public bool TryMerge(NumberScan part)
    {
        IdRow = Earlier(IdRow, part.IdRow);
        for (NumberShape shape = NumberShape.Plain; shape <= NumberShape.EitherWithComma; shape++)
        {
            if (part.Has(shape) && !TryAddFirst(part.FirstRow(shape), shape, part.unit!.Value))
                return false;
        }

        return true;
    }

    private static bool IsId(ReadOnlySpan<char> text, double value) =>
        text is ['0', >= '0' and <= '9', ..]
        || (Math.Abs(value) >= Column.FirstInexactWhole && !text.TrimStart('-').ContainsAnyExceptInRange('0', '9'));

    private static int Earlier(int first, int second) => first < 0 || (second >= 0 && second < first) ? second : first;

    private bool TryAddFirst(int row, NumberShape shape, char sign)
    {
        bool contradicts = shape switch
        {
            NumberShape.Point => declared == DecimalMark.Comma || Has(NumberShape.Comma),
            NumberShape.Comma => declared == DecimalMark.Point || Has(NumberShape.Point),
            _ => false,
        };
        firstOfShape[(int)shape] = Earlier(FirstRow(shape), row);
        return !contradicts && sign == (unit ??= sign);
    }
}
