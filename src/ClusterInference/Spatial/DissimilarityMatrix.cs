using System.Globalization;
using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Spatial;

/// <summary>An immutable table of dissimilarities between named places: symmetric, finite, not negative, zero on the diagonal.</summary>
public sealed class DissimilarityMatrix
{
    // Two entries that differ by less than this share were one number, computed or printed twice.
    private const double Asymmetry = 1e-9;

    /// <summary>Checks and copies a matrix.</summary>
    /// <param name="values">The square matrix.</param>
    /// <param name="ids">One distinct id per place; null for 1, 2, ….</param>
    /// <exception cref="InvalidInputException">The matrix is too large, or a cell is not valid; the message names it.</exception>
    public DissimilarityMatrix(Matrix<double> values, IEnumerable<string>? ids = null)
        : this(Copy(values), ids) { }

    /// <summary>Takes ownership of the rows of a square matrix.</summary>
    internal DissimilarityMatrix(double[][] rows, IEnumerable<string>? ids)
    {
        Rows = rows;
        Ids = [.. ids ?? Enumerable.Range(1, Size).Select(id => id.ToString(CultureInfo.InvariantCulture))];
        if (Ids.Count != Size || Ids.Distinct().Count() != Size)
            throw Guard.Invalid(
                $"The dissimilarity matrix has {Size:N0} places but {Ids.Distinct().Count():N0} distinct ids among {Ids.Count:N0}. Give each place one id of its own."
            );
        for (int i = 0; i < Size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                CheckCell(i, j);
                CheckCell(j, i);
                if (Math.Abs(rows[i][j] - rows[j][i]) > Asymmetry * rows[i][j])
                    throw Guard.Invalid(
                        $"The dissimilarity matrix is not symmetric: {Cell(i, j)} is {rows[i][j]} but {Cell(j, i)} is {rows[j][i]}. Make them equal, for example by averaging."
                    );
                rows[i][j] = rows[j][i] = (rows[i][j] + rows[j][i]) / 2;
            }
        }
    }

    /// <summary>The most places that a matrix may have: 10,000, which takes 800 MB. Coordinates have no such limit.</summary>
    public static int MaxSize => 10_000;

    /// <summary>The number of places.</summary>
    public int Size => Rows.Length;

    /// <summary>The places' ids.</summary>
    public IReadOnlyList<string> Ids { get; }

    internal double[][] Rows { get; }

    /// <summary>The dissimilarity between two places.</summary>
    /// <param name="first">A zero-based place.</param>
    /// <param name="second">Another.</param>
    public double this[int first, int second] => Rows[first][second];

    internal static void CheckSize(long size)
    {
        if (size > MaxSize)
            throw Guard.Invalid(
                $"The dissimilarity matrix has {size:N0} places; the limit is {MaxSize:N0}. Give coordinates instead, which need no matrix."
            );
    }

    /// <summary>The place of each row of a sample, by the ids in a column.</summary>
    internal int[] Find(Sample sample, string idColumn)
    {
        Dictionary<string, int> index = Ids.Index().ToDictionary(place => place.Item, place => place.Index);
        Partition places = sample.Categories(idColumn, "place");
        int[] found =
        [
            .. places.Labels.Select(label =>
                index.TryGetValue(label, out int place)
                    ? place
                    : throw Guard.Invalid(
                        $"Column {ColumnName.Of(idColumn)} holds the id '{Guard.Shorten(label)}', which the dissimilarity matrix lacks. Add that place, and write ids the same way in both: 01 and 1 differ."
                    )
            ),
        ];
        return Vectors.Gather(found, places.Codes);
    }

    private static double[][] Copy(Matrix<double> values)
    {
        ArgumentNullException.ThrowIfNull(values);
        CheckSize(values.RowCount);
        return values.RowCount == values.ColumnCount
            ? values.ToRowArrays()
            : throw Guard.Invalid(
                $"The dissimilarity matrix has {values.RowCount:N0} rows and {values.ColumnCount:N0} columns. Give a square matrix."
            );
    }

    private void CheckCell(int i, int j)
    {
        if (Rows[i][j] is not (>= 0 and < Tolerances.Largest))
            throw Guard.Invalid(
                $"The dissimilarity {Cell(i, j)} is {Rows[i][j]}. Use finite numbers, zero or more and below {Tolerances.Largest:0e0}."
            );
        if (i == j && Rows[i][j] != 0)
            throw Guard.Invalid(
                $"The dissimilarity {Cell(i, j)} is {Rows[i][j]}, but a place is no distance from itself. Set the diagonal to zero."
            );
    }

    private string Cell(int i, int j) => $"in row {Guard.Shorten(Ids[i])}, column {Guard.Shorten(Ids[j])}";
}
