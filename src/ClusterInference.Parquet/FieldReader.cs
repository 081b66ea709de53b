using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.IO.Cells;
using ParquetSharp;
using Column = ClusterInference.Data.Column;

namespace ClusterInference.IO;

/// <summary>Says what each type of Parquet column becomes. It converts stored values itself, so no .NET type limits them.</summary>
internal sealed class FieldReader(ParquetPart part, int field, MissingCodes missing)
{
    private const int JulianDayOf1970 = 2_440_588;

    // Ten to a power above 22 is not a double.
    private static readonly double[] ExactPowers =
    [
        .. Enumerable.Range(0, 23).Select(power => double.Parse($"1E{power}", CultureInfo.InvariantCulture)),
    ];

    private static readonly double FirstDay = (DateTime.MinValue - DateTime.UnixEpoch).TotalDays,
        LastDay = (DateTime.MaxValue - DateTime.UnixEpoch).TotalDays;

    /// <summary>The field's values; null if they are not numbers, text or dates.</summary>
    public ColumnPiece? Read()
    {
        if (part.Describe(field) is not { } stored)
            return null;
        using LogicalType? meaning = MeaningOf(stored);
        return (stored.PhysicalType, meaning) switch
        {
            (_, null or TimeLogicalType or IntervalLogicalType) => null,
            (_, NullLogicalType) => ColumnPiece.Missing((int)part.RowCount),
            (_, DecimalLogicalType { Scale: int scale }) => Decimals(stored, scale),
            (PhysicalType.Boolean, _) => Numbers<bool>(value => value ? 1 : 0),
            (PhysicalType.Float, _) => Numbers<float>(value => value, Precision.Single),
            (PhysicalType.Double, _) => Numbers<double>(value => value),
            (PhysicalType.Int32, DateLogicalType) => Dates<int>(days => days),
            (PhysicalType.Int32, IntLogicalType { IsSigned: false }) => Numbers<int>(value => (uint)value),
            (PhysicalType.Int32, _) => Numbers<int>(value => value),
            (PhysicalType.Int64, TimestampLogicalType { TimeUnit: var unit }) => Dates<long>(count => Days(count, unit)),
            (PhysicalType.Int64, IntLogicalType { IsSigned: false }) => Exact<long>(value => (ulong)value, value => (ulong)value, 0),
            (PhysicalType.Int64, _) => Exact<long>(value => value, value => value, 0),
            (PhysicalType.Int96, _) => Dates<Int96>(Days),
            (PhysicalType.FixedLenByteArray, Float16LogicalType) => Numbers<FixedLenByteArray>(
                value => (double)BinaryPrimitives.ReadHalfLittleEndian(StoredBytes.At(value.Pointer, 2)),
                Precision.Half
            ),
            (PhysicalType.ByteArray or PhysicalType.FixedLenByteArray, _) => StoredBytes.Read(part, field, stored, meaning.Type, missing),
            _ => null,
        };
    }

    private static LogicalType? MeaningOf(ColumnDescriptor stored)
    {
        try
        {
            return stored.LogicalType;
        }
        catch (Exception failure) when (failure is ArgumentOutOfRangeException or NotSupportedException)
        {
            // A type that is newer than the wrapper.
            return null;
        }
    }

    /// <summary>Counts ticks as <see cref="DateTime"/> does, so that a moment is the same number of days from every source.</summary>
    private static double Days(long count, TimeUnit unit) =>
        unit switch
        {
            // DuckDB's infinite timestamps.
            _ when count is long.MaxValue or -long.MaxValue => double.PositiveInfinity,
            TimeUnit.Millis => (double)count * TimeSpan.TicksPerMillisecond,
            TimeUnit.Micros => (double)count * TimeSpan.TicksPerMicrosecond,
            _ => count / TimeSpan.NanosecondsPerTick,
        } / TimeSpan.TicksPerDay;

    /// <summary>The timestamp of Spark and Impala: nanoseconds since midnight in 64 bits, then the Julian day.</summary>
    private static double Days(Int96 moment)
    {
        long nanoseconds = (long)moment.B << 32 | (uint)moment.A;
        Int128 ticks = ((Int128)moment.C - JulianDayOf1970) * TimeSpan.TicksPerDay + nanoseconds / TimeSpan.NanosecondsPerTick;
        return (double)ticks / TimeSpan.TicksPerDay;
    }

    /// <summary>The double nearest to digits / 10^scale, which is what the same number gives in a filter or a text file.</summary>
    private static double Nearest(BigInteger digits, int scale) =>
        scale < ExactPowers.Length && BigInteger.Abs(digits) < Column.FirstInexactWhole
            ? (double)digits / ExactPowers[scale]
            : double.Parse(string.Create(CultureInfo.InvariantCulture, $"{digits}E-{scale}"), CultureInfo.InvariantCulture);

    private ColumnPiece Numbers<T>(Func<T, double> convert, Precision precision = Precision.Double)
        where T : unmanaged
    {
        double[] values = part.Read(field, convert, double.NaN);
        foreach (ref double value in values.AsSpan())
            value = missing.IsDeclaredStored(value, precision) ? double.NaN : value;
        return new ColumnPiece(ColumnKind.Number, values, null) { Precision = precision };
    }

    private ColumnPiece Dates<T>(Func<T, double> toDays)
        where T : unmanaged
    {
        double[] days = part.Read(field, toDays, double.NaN);
        return Array.FindIndex(days, day => day < FirstDay || day > LastDay) is >= 0 and int row
            ? throw Guard.Invalid(
                $"The date in row {row + 1:N0} is infinite or outside the years 1 to 9999. Make such dates null where the file is written."
            )
            : new ColumnPiece(ColumnKind.Date, days, null);
    }

    /// <summary>A decimal is its digits as one whole number, which bytes hold in two's complement with the highest first.</summary>
    private ColumnPiece Decimals(ColumnDescriptor stored, int scale)
    {
        // Far above the 76 digits of any writer. A damaged scale could ask for a power of ten that fills the memory.
        const int MostDigits = 1_000;
        if (stored.TypePrecision > MostDigits)
            throw Guard.Invalid($"Its decimals have more than {MostDigits:N0} digits. Convert them to doubles where the file is written.");
        int width = stored.TypeLength;
        static BigInteger Digits(nint start, int length) => new(StoredBytes.At(start, length), isBigEndian: true);
        ColumnPiece Of<T>(Func<T, BigInteger> digits)
            where T : unmanaged => Exact(value => Nearest(digits(value), scale), digits, scale);
        return stored.PhysicalType switch
        {
            PhysicalType.Int32 => Of<int>(value => value),
            PhysicalType.Int64 => Of<long>(value => value),
            PhysicalType.ByteArray => Of<ByteArray>(value => Digits(value.Pointer, value.Length)),
            _ => Of<FixedLenByteArray>(value => Digits(value.Pointer, width)),
        };
    }

    /// <summary>Whole numbers from 2^53 up are ids, which would merge as doubles, so their digits are kept too.</summary>
    private ColumnPiece Exact<T>(Func<T, double> convert, Func<T, BigInteger> digits, int scale)
        where T : unmanaged
    {
        ColumnPiece piece = Numbers(convert);
        if (!Array.Exists(piece.Numbers!, value => Math.Abs(value) >= Column.FirstInexactWhole))
            return piece;
        Func<string?, string?> share = missing.SharedTexts();
        BigInteger unit = BigInteger.Pow(10, scale);
        string? Spell(T value) =>
            Math.Abs(convert(value)) >= Column.FirstInexactWhole && BigInteger.DivRem(digits(value), unit) is (var whole, { IsZero: true })
                ? share(whole.ToString(CultureInfo.InvariantCulture))
                : null;
        return piece with { Texts = part.Read<T, string?>(field, Spell, null) };
    }
}
