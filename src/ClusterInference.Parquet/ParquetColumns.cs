using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.Unicode;
using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.IO.Cells;
using Parquet.Schema;

namespace ClusterInference.IO;

/// <summary>Says what each type of Parquet column becomes.</summary>
internal sealed class ParquetColumns(ParquetTable table, MissingCodes missing)
{
    /// <summary>A column that cannot be read is an error only for whoever uses it.</summary>
    public Column Read(string name, Field field, bool asText)
    {
        Column Unusable(string cause) =>
            new Column(name, ColumnKind.Text, null, new string?[table.RowCount]).Unusable($"Column '{Guard.Shorten(name)}' {cause}");
        try
        {
            if (field is not DataField { IsArray: false } data || Read(name, data) is not { } column)
                return Unusable(
                    "holds lists, records, times of day or other values that are not numbers, text or dates. Turn it into one of those where the file is written."
                );
            return asText ? Column.Text(name, column.ToText())
                : column.Kind == ColumnKind.Text ? StrayWords.CheckDeclaredText(name, column.ToText(), "row")
                : column;
        }
        catch (InvalidInputException failure)
        {
            return Unusable($"cannot be read. {failure.Message}");
        }
    }

    private Column? Read(string name, DataField field) =>
        field is TimeDataField ? null
        : field.ClrType == typeof(ReadOnlyMemory<char>) ? Text(name, table.Texts(field, missing.SharedTexts()))
        : field.ClrType == typeof(ReadOnlyMemory<byte>) ? Text(name, table.Bytes(field, Decoded(missing.SharedTexts())))
        : field.ClrType == typeof(Guid) ? Text(name, table.Values<Guid, string?>(field, value => value?.ToString()))
        : Type.GetTypeCode(field.ClrType) switch
        {
            TypeCode.Boolean => Numbers<bool>(name, field, value => value ? 1 : 0),
            TypeCode.SByte => Numbers<sbyte>(name, field, value => value),
            TypeCode.Byte => Numbers<byte>(name, field, value => value),
            TypeCode.Int16 => Numbers<short>(name, field, value => value),
            TypeCode.UInt16 => Numbers<ushort>(name, field, value => value),
            TypeCode.Int32 when table.HasWideDeltas(field) => throw Guard.Invalid(
                $"Its numbers span more than 2^31 and are delta-encoded, which the reader gets wrong. Write the file again in Parquet version 1, or with 64-bit numbers."
            ),
            TypeCode.Int32 => Numbers<int>(name, field, value => value),
            TypeCode.UInt32 => Numbers<uint>(name, field, value => value),
            TypeCode.Single => Numbers<float>(name, field, value => value),
            TypeCode.Double => Numbers<double>(name, field, value => value),
            TypeCode.Int64 => NumbersOrIds<long>(name, field, value => value),
            TypeCode.UInt64 => NumbersOrIds<ulong>(name, field, value => value),

            // A cast may miss the nearest double, which is what the same digits give in a CSV file.
            TypeCode.Decimal => NumbersOrIds<decimal>(name, field, value =>
                double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            ),
            TypeCode.DateTime => new Column(
                name,
                ColumnKind.Date,
                table.Values<DateTime, double>(field, date => (date - DateTime.UnixEpoch)?.TotalDays ?? double.NaN),
                null
            ),
            _ => null,
        };

    private static Column Text(string name, string?[] texts) => new(name, ColumnKind.Text, null, texts);

    /// <summary>Older writers store text as bare bytes. Any other bytes still serve as ids.</summary>
    private static Func<byte[]?, string?> Decoded(Func<string?, string?> share) =>
        bytes => bytes is null ? null : share(Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : Convert.ToHexString(bytes));

    private Column Numbers<T>(string name, DataField field, Func<T, double> convert)
        where T : struct
    {
        double Number(T? cell) =>
            cell is { } stored && convert(stored) is var value && !missing.IsDeclaredStored(value, stored is float) ? value : double.NaN;
        return new Column(name, ColumnKind.Number, table.Values<T, double>(field, Number), null);
    }

    /// <summary>Whole numbers from 2^53 up can only be ids, and as doubles distinct ones would merge.</summary>
    private Column NumbersOrIds<T>(string name, DataField field, Func<T, double> convert)
        where T : struct, INumber<T>
    {
        Column numbers = Numbers(name, field, convert);
        if (!Array.Exists(numbers.AsNumbers(), value => Math.Abs(value) >= Column.FirstInexactWhole))
            return numbers;
        T?[] exact = table.Values<T, T?>(field, value => value);
        Func<string?, string?> share = missing.SharedTexts();
        return Array.TrueForAll(exact, value => T.IsInteger(value.GetValueOrDefault()))
            ? Text(name, Array.ConvertAll(exact, value => share(value?.ToString("F0", CultureInfo.InvariantCulture))))
            : numbers;
    }
}
