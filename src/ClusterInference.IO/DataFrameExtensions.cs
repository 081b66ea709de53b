using ClusterInference.Data;
using Microsoft.Data.Analysis;

namespace ClusterInference.IO;

/// <summary>Turns a <see cref="DataFrame"/> into a <see cref="Dataset"/>.</summary>
public static class DataFrameExtensions
{
    /// <summary>Copies the columns of numbers, Booleans, text and dates, and leaves out any others. Null is missing.</summary>
    /// <param name="frame">The data frame.</param>
    /// <exception cref="InvalidInputException">No column is of such a type.</exception>
    public static Dataset ToDataset(this DataFrame frame)
    {
        ArgumentNullException.ThrowIfNull(frame);
        return new Dataset(
            frame
                .Columns.Select((column, index) => BoxedColumn.From(column.Name, index, column.DataType, [.. column.Cast<object?>()]))
                .OfType<Column>()
        );
    }
}
