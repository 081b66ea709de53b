using System.Runtime.CompilerServices;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;

namespace ClusterInference.InternalInstruments.LeaveOut;

/// <summary>
/// M, the residual maker of the controls and effects: its products with vectors, and its diagonal blocks. M = M₀ − VS⁺V′, where
/// M₀ removes the primary levels that lie within one cluster and V holds the columns that clusters share: the controls' basis,
/// the secondary dummies less their primary means, and the other primary levels. V is sparse, and S⁺ is the identity except on
/// the secondary dummies, so a cluster's block costs nothing like the number of levels.
/// </summary>
internal sealed class Annihilator : IResidualMaker
{
    private const int MostClusterRows = 5_000;
    private const long MostBlockCells = 150_000_000;

    private readonly Absorber? absorber;
    private readonly double[][] basis,
        secondaryInverse;
    private readonly int[] columnOfLevel = [];

    public Annihilator(Solution controls, Partition clusters)
    {
        if (clusters.Sizes.Max() > MostClusterRows || clusters.Sizes.Sum(size => (long)size * size) > MostBlockCells)
            throw Guard.Invalid(
                $"The clusters are too large for internal instruments: the largest has {clusters.Sizes.Max():N0} rows, and the limits are {MostClusterRows:N0} rows each and {MostBlockCells:N0} for the sum of squared sizes. Use smaller clusters."
            );
        (absorber, basis, Members) = (controls.Absorber, controls.Basis(), clusters.Members);
        secondaryInverse = absorber is null ? [] : Vectors.Gram(absorber.System.LevelCoordinates());
        Width = basis.Length + secondaryInverse.Length;
        if (absorber is not null)
            columnOfLevel = Array.ConvertAll(absorber.Primary.Straddles(clusters), shared => shared ? Width++ : -1);
        Blocks = new ClusterBlock[Members.Length];
        Work.ForRanges(Members.Length, Members.Length / 256 + 1, (start, end) =>
        {
            var position = new int[Width];
            for (int cluster = start; cluster < end; cluster++)
                Blocks[cluster] = Describe(Members[cluster], position);
        });
    }

    public int[][] Members { get; }

    public ClusterBlock[] Blocks { get; }

    /// <summary>The number of columns of V.</summary>
    public int Width { get; private set; }

    public double[] Apply(double[] column)
    {
        double[] demeaned = absorber?.Annihilate(column) ?? column;
        return Vectors.Combine([demeaned, .. basis], [1, .. basis.Select(direction => -Vectors.Dot(direction, demeaned))], column.Length);
    }

    /// <summary>Replaces a vector over V's columns by S⁺ times it.</summary>
    public void Normalize(double[] vector) =>
        Vectors.Multiply(secondaryInverse, vector[basis.Length..(basis.Length + secondaryInverse.Length)]).CopyTo(vector, basis.Length);

    /// <summary>Whether a column of V follows from the others, as one level of each secondary effect does.</summary>
    public bool IsRedundant(int column) =>
        column - basis.Length is >= 0 and var level && level < secondaryInverse.Length && secondaryInverse[level][level] == 0;

    /// <summary>The dummies that M₀ removes from a cluster, on its rows and times the root weights.</summary>
    public IEnumerable<double[]> OwnDummies(int cluster)
    {
        if (absorber is null)
            yield break;
        (int[] rows, int[] levels) = (Members[cluster], absorber.Primary.Codes);
        foreach (int level in rows.Select(row => levels[row]).Distinct().Where(level => columnOfLevel[level] < 0))
            yield return Array.ConvertAll(rows, row => levels[row] == level ? absorber.RootWeights?[row] ?? 1 : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ClusterBlock Describe(int[] rows, int[] position)
    {
        int[] columns = ColumnsOf(rows, position);
        int size = rows.Length,
            width = columns.Length;
        double[] shared = new double[size * width],
            normalized = new double[width],
            hat = new double[size * size],
            residual = new double[size * size];
        for (int i = 0; i < size; i++)
            FillRow(rows[i], position, shared.AsSpan(i * width, width));
        for (int i = 0; i < size; i++)
        {
            Work.CheckCancelled();
            shared.AsSpan(i * width, width).CopyTo(normalized);
            for (int a = basis.Length; a < width; a++)
            {
                if (columns[a] - basis.Length >= secondaryInverse.Length)
                    continue;
                double[] inverse = secondaryInverse[columns[a] - basis.Length];
                normalized[a] = 0;
                for (int b = basis.Length; b < width && columns[b] - basis.Length < inverse.Length; b++)
                    normalized[a] += inverse[columns[b] - basis.Length] * shared[i * width + b];
            }

            for (int j = 0; j <= i; j++)
            {
                hat[i * size + j] = hat[j * size + i] = Vectors.Dot(normalized, shared.AsSpan(j * width, width));
                residual[i * size + j] = residual[j * size + i] = (i == j ? 1 : 0) - hat[i * size + j] - OwnLevelShare(rows[i], rows[j]);
            }
        }

        return new ClusterBlock(size, columns, shared, hat, residual);
    }

    /// <summary>The columns of V that some rows meet, in increasing order. Records each one's place among them.</summary>
    private int[] ColumnsOf(int[] rows, int[] position)
    {
        var met = new List<int>(Enumerable.Range(0, basis.Length));
        foreach (int level in absorber is null ? [] : rows.Select(row => absorber.Primary.Codes[row]).Distinct())
        {
            foreach (int secondary in absorber!.Cross.Levels(level))
                met.Add(basis.Length + secondary);
            if (columnOfLevel[level] >= 0)
                met.Add(columnOfLevel[level]);
        }

        int[] columns = [.. met.Distinct()];
        Array.Sort(columns);
        for (int at = 0; at < columns.Length; at++)
            position[columns[at]] = at;
        return columns;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillRow(int row, int[] position, Span<double> values)
    {
        for (int j = 0; j < basis.Length; j++)
            values[j] = basis[j][row];
        if (absorber is null)
            return;
        int level = absorber.Primary.Codes[row];
        double root = absorber.RootWeights?[row] ?? 1;
        ReadOnlySpan<int> met = absorber.Cross.Levels(level);
        for (int at = 0; at < met.Length; at++)
            values[position[basis.Length + met[at]]] = -root * absorber.Cross.Weights(level)[at] / absorber.PrimaryWeights[level];
        foreach (int[] effect in absorber.Secondary)
            values[position[basis.Length + effect[row]]] += root;
        if (columnOfLevel[level] >= 0)
            values[position[columnOfLevel[level]]] = root / Math.Sqrt(absorber.PrimaryWeights[level]);
    }

    /// <summary>The entry of I − M₀.</summary>
    private double OwnLevelShare(int a, int b) =>
        absorber?.Primary.Codes[a] is { } level && level == absorber.Primary.Codes[b] && columnOfLevel[level] < 0
            ? (absorber.RootWeights is { } roots ? roots[a] * roots[b] : 1) / absorber.PrimaryWeights[level]
            : 0;
}
