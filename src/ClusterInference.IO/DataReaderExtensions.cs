using System.Data;
using ClusterInference.Data;

namespace ClusterInference.IO;

/// <summary>Turns the result of a database query into a <see cref="Dataset"/>.</summary>
public static class DataReaderExtensions
{
    /// <summary>
    /// Reads the remaining rows of the current result: its columns of numbers, Booleans, text and dates, and no others.
    /// <see cref="DBNull"/> is missing. The reader is left open.
    /// </summary>
    /// <param name="reader">An open reader.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="InvalidInputException">Two columns share a name, or none is of such a type.</exception>
    public static Dataset ToDataset(this IDataReader reader, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(reader);
        (string Name, Type Type, List<object?> Values)[] fields =
        [
            .. Enumerable
                .Range(0, reader.FieldCount)
                .Select(index => (reader.GetName(index), reader.GetFieldType(index), new List<object?>())),
        ];
        while (reader.Read())
        {
            cancellationToken.ThrowIfCancellationRequested();
            for (int index = 0; index < fields.Length; index++)
                fields[index].Values.Add(reader.IsDBNull(index) ? null : reader.GetValue(index));
        }

        return new Dataset(
            fields.Select((column, index) => BoxedColumn.From(column.Name, index, column.Type, column.Values)).OfType<Column>()
        );
    }
}
