using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using ClusterInference.IO.Cells;

namespace ClusterInference.IO.Delimited;

/// <summary>
/// Reads the numbers that programs write, such as -12.5 and 3e-08, straight from bytes. It gives the value and shape that
/// <see cref="NumberText"/> would, and declines whatever needs another of its rules.
/// </summary>
internal static class PlainNumber
{
    /// <summary>How far past a number's end its digits may be fetched.</summary>
    public const int Overrun = 8;

    // Any 19 digits fit in 64 bits. Whole numbers of 16 may already be ids.
    private const int MostDigits = 19,
        MostWholeDigits = 15;

    private const ulong EachByte = 0x0101_0101_0101_0101;

    private static ReadOnlySpan<uint> Tens => [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

    /// <summary>The position after the number, or −1. The caller checks that the field ends there.</summary>
    /// <param name="text">The bytes, with <see cref="Overrun"/> more after the last line's end.</param>
    /// <param name="start">Where the field starts.</param>
    /// <param name="otherMark">A comma where that may be a decimal mark, or else a point.</param>
    /// <param name="value">The number.</param>
    /// <param name="shape">What its spelling says about the decimal mark.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Read(ReadOnlySpan<byte> text, int start, byte otherMark, out double value, out NumberShape shape)
    {
        (value, shape) = (0, NumberShape.Plain);
        int minus = text[start] == '-' ? 1 : 0,
            first = start + minus;
        ulong digits = 0;
        int at = Append(text, first, ref digits),
            whole = at - first,
            decimals = 0;
        bool startsWithZero = text[first] == '0';
        if (whole is 0 or > MostWholeDigits || (startsWithZero & whole > 1))
            return -1;

        byte mark = text[at];
        if (mark == '.' || mark == otherMark)
        {
            int end = Append(text, at + 1, ref digits);
            (decimals, at) = (end - at - 1, end);
            if (decimals == 0 || (whole + decimals > MostDigits && !FitsWithoutZeros(text[first..end])))
                return -1;
            shape = mark == '.' ? NumberShape.Point : NumberShape.Comma;
        }

        int exponent = 0;
        if ((text[at] | 0x20) == 'e')
        {
            if ((at = ReadExponent(text, at + 1, out exponent)) < 0)
                return -1;
        }
        else if (decimals == 3 && whole <= 3 && !startsWithZero)
        {
            shape = mark == '.' ? NumberShape.EitherWithPoint : NumberShape.EitherWithComma;
        }

        // Whether a zero keeps its minus sign depends on its spelling.
        if ((digits == 0 && minus == 1) || !DecimalRounding.TryRound(digits, exponent - decimals, out double size))
            return -1;
        value = BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(size) | ((long)minus << 63));
        return at;
    }

    /// <summary>Appends a run of digits to a whole number, eight at a time, and returns the position after them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Append(ReadOnlySpan<byte> text, int at, ref ulong number)
    {
        while (true)
        {
            // Each digit becomes 0 to 9. Any other byte has its top bit set, at once or after 118 is added.
            ulong eight = BinaryPrimitives.ReadUInt64LittleEndian(text.Slice(at, 8)) ^ ('0' * EachByte);
            ulong others = (eight | (eight + 118 * EachByte)) & (0x80 * EachByte);
            int count = BitOperations.TrailingZeroCount(others) / 8;
            if (count == 0)
                return at;

            // Shifting out the other bytes leaves zeros in front. Neighbours then join: digits into pairs, fours and all eight.
            ulong pairs = ((eight << (64 - 8 * count)) * (10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
            ulong fours = (pairs * (100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
            number = number * Tens[count] + (fours * (10_000UL << 32 | 1) >> 32);
            at += count;
            if (count < 8)
                return at;
        }
    }

    private static bool FitsWithoutZeros(ReadOnlySpan<byte> number) =>
        number[0] == '0' && number[2..].TrimStart((byte)'0').Length <= MostDigits;

    private static int ReadExponent(ReadOnlySpan<byte> text, int start, out int exponent)
    {
        int first = text[start] is (byte)'-' or (byte)'+' ? start + 1 : start;
        ulong size = 0;
        int end = Append(text, first, ref size);
        exponent = text[start] == '-' ? -(int)size : (int)size;
        return end - first is >= 1 and <= 3 ? end : -1;
    }
}
