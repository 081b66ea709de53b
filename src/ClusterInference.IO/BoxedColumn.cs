using ClusterInference.Data;
using ClusterInference.IO.Cells;

namespace ClusterInference.IO;

/// <summary>Makes a column of .NET values. Their own types outrank the declared one, which some databases do not enforce.</summary>
internal static class BoxedColumn
{
    public static Column? From(string? name, int index, Type declared, List<object?> values)
    {
        name = ColumnChoice.NameOrPosition(name, index);
        Type[] types = [.. values.OfType<object>().Select(value => value.GetType()).Distinct()];
        Type type = types.Length switch
        {
            0 => declared,
            1 => types[0],
            _ when !types.All(each => Type.GetTypeCode(each) is >= TypeCode.SByte and <= TypeCode.Decimal) => typeof(string),
            _ => types.Contains(typeof(double)) || types.Contains(typeof(float)) ? typeof(double) : typeof(decimal),
        };

        // Among doubles, a single-precision 0.3 must be the same value as their 0.3.
        if (type == typeof(double) && types.Contains(typeof(float)))
            values = values.ConvertAll(value => value is float single ? Precision.Single.AsWritten(single) : value);
        Column? column = ObjectColumns.From(name, type, values);
        return column is not null && type == typeof(string) ? StrayWords.CheckDeclaredText(name, column.ToText(), "row") : column;
    }
}
