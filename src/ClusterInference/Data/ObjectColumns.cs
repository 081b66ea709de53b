using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Numerics;
using System.Reflection;
using ClusterInference.Guards;

namespace ClusterInference.Data;

/// <summary>Turns .NET values into columns: the one place that says which types are numbers, text and dates.</summary>
internal static class ObjectColumns
{
    public static IEnumerable<Column> FromProperties<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicProperties)] T>(
        T[] records
    )
        where T : notnull =>
        typeof(T)
            .GetProperties(BindingFlags.Public | BindingFlags.Instance)
            .Where(property => property.CanRead && property.GetIndexParameters().Length == 0)
            .Select(property => From(property.Name, property.PropertyType, records.Select(record => property.GetValue(record))))
            .OfType<Column>();

    /// <summary>The column, or null for a type that no column can hold. Null and <see cref="DBNull"/> are missing.</summary>
    public static Column? From(string name, Type type, IEnumerable<object?> values)
    {
        if (type is { Namespace: "Microsoft.FSharp.Core", Name: "FSharpOption`1" or "FSharpValueOption`1" })
            return From(name, type.GenericTypeArguments[0], values.Select(OptionReader(name, type)));
        type = Nullable.GetUnderlyingType(type) ?? type;
        values = values.Select(value => value is DBNull ? null : value);
        if (type.IsEnum || type == typeof(string) || type == typeof(char) || type == typeof(Guid))
            return Column.Text(name, values.Select(Print));
        if (type == typeof(DateTime) || type == typeof(DateOnly) || type == typeof(DateTimeOffset))
            return Column.Dates(name, values.Select(ToDate));
        bool isVeryWide = type == typeof(BigInteger) || type == typeof(Int128) || type == typeof(UInt128);
        Precision precision =
            type == typeof(float) ? Precision.Single
            : type == typeof(Half) ? Precision.Half
            : Precision.Double;
        bool isFloating = type == typeof(double) || precision != Precision.Double;
        if (!isVeryWide && !isFloating && Type.GetTypeCode(type) is not (TypeCode.Boolean or (>= TypeCode.SByte and <= TypeCode.Decimal)))
            return null;

        object?[] all = [.. values];
        double[] numbers = Array.ConvertAll(all, ToNumber);

        // Whole numbers from 2^53 up can only be ids, and as doubles distinct ones would merge.
        return !isFloating && numbers.Any(number => Math.Abs(number) >= Column.FirstInexactWhole)
            ? Column.Text(name, all.Select(Print))
            : new Column(name, ColumnKind.Number, numbers, null) { Precision = precision };
    }

    /// <summary>Unwraps F#'s options by reflection, so that the core need not depend on its library. None is null, and ValueNone says so.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "A trimmed property is reported with its remedy.")]
    private static Func<object?, object?> OptionReader(string name, Type type)
    {
        PropertyInfo? content = type.GetProperty("Value"),
            isNone = type.GetProperty("IsValueNone");
        if (content is null || (type.IsValueType && isNone is null))
            throw Guard.Invalid(
                $"The option '{name}' cannot be read in this trimmed app. Make it a Nullable, or keep FSharp.Core from being trimmed."
            );
        return option => option is null || isNone?.GetValue(option) is true ? null : content.GetValue(option);
    }

    private static string? Print(object? value) =>
        value switch
        {
            null => null,
            decimal id when decimal.IsInteger(id) => id.ToString("F0", CultureInfo.InvariantCulture),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture),
        };

    private static double ToNumber(object? value) =>
        value switch
        {
            null => double.NaN,
            BigInteger wide => (double)wide,
            Int128 wide => (double)wide,
            UInt128 wide => (double)wide,
            Half narrow => (double)narrow,

            // A cast may miss the nearest double, which is what the same digits give in a filter or a text file.
            decimal exact => double.Parse(exact.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture),
            _ => Convert.ToDouble(value, CultureInfo.InvariantCulture),
        };

    private static DateTime? ToDate(object? value) =>
        value switch
        {
            DateOnly day => day.ToDateTime(TimeOnly.MinValue),
            DateTimeOffset moment => moment.UtcDateTime,
            _ => (DateTime?)value,
        };
}
