using System.Globalization;
using System.Reflection;

namespace ClusterInference.Data;

/// <summary>Turns .NET values into columns: the one place that says which types are numbers, text and dates.</summary>
internal static class ObjectColumns
{
    public static IEnumerable<Column> FromProperties<T>(T[] records)
        where T : notnull =>
        typeof(T)
            .GetProperties(BindingFlags.Public | BindingFlags.Instance)
            .Where(property => property.CanRead && property.GetIndexParameters().Length == 0)
            .Select(property => From(property.Name, property.PropertyType, records.Select(record => property.GetValue(record))))
            .OfType<Column>();

    /// <summary>The column, or null for a type that no column can hold. Null and <see cref="DBNull"/> are missing.</summary>
    public static Column? From(string name, Type type, IEnumerable<object?> values)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        values = values.Select(value => value is DBNull ? null : value);
        if (type.IsEnum || type == typeof(string) || type == typeof(char) || type == typeof(Guid))
            return Column.Text(name, values.Select(Print));
        if (type == typeof(DateTime) || type == typeof(DateOnly) || type == typeof(DateTimeOffset))
            return Column.Dates(name, values.Select(ToDate));
        if (Type.GetTypeCode(type) is not (TypeCode.Boolean or (>= TypeCode.SByte and <= TypeCode.Decimal)))
            return null;

        object?[] all = [.. values];
        double[] numbers = [.. all.Select(value => value is null ? double.NaN : Convert.ToDouble(value, CultureInfo.InvariantCulture))];

        // Whole numbers from 2^53 up can only be ids, and as doubles distinct ones would merge.
        return type != typeof(double) && type != typeof(float) && numbers.Any(number => Math.Abs(number) >= 1L << 53)
            ? Column.Text(name, all.Select(Print))
            : new Column(name, ColumnKind.Number, numbers, null);
    }

    private static string? Print(object? value) => value is null ? null : Convert.ToString(value, CultureInfo.InvariantCulture);

    private static DateTime? ToDate(object? value) =>
        value switch
        {
            DateOnly day => day.ToDateTime(TimeOnly.MinValue),
            DateTimeOffset moment => moment.UtcDateTime,
            _ => (DateTime?)value,
        };
}
