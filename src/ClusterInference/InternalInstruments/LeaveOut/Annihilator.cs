using System.Runtime.CompilerServices;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Threading;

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

    private readonly LinearModel controls;
    private readonly AbsorbedHat? effects;
    private readonly double[][] basis,
        secondaryInverse;

    public Annihilator(LinearModel controls, Partition clusters)
    {
        if (clusters.Sizes.Max() > MostClusterRows || clusters.Sizes.Sum(size => (long)size * size) > MostBlockCells)
            throw Guard.Invalid(
                $"The clusters are too large for internal instruments: the largest has {clusters.Sizes.Max():N0} rows, and the limits are {MostClusterRows:N0} rows each and {MostBlockCells:N0} for the sum of squared sizes. Use smaller clusters."
            );
        (this.controls, effects, basis, Members) = (controls, controls.HatOfEffects(clusters), controls.Scores.Basis(), clusters.Members);
        secondaryInverse = effects is null ? [] : Vectors.Gram(effects.LevelCoordinates);

        Blocks = new ClusterBlock[Members.Length];
        Work.ForRanges(Members.Length, Members.Length / 256 + 1, (start, end) =>
        {
            (int[] position, List<int> met) = (new int[Width], []);
            for (int cluster = start; cluster < end; cluster++)
                Blocks[cluster] = Describe(Members[cluster], ColumnsOf(Members[cluster], position, met), position);
        });
    }

    public int[][] Members { get; }

    public ClusterBlock[] Blocks { get; }

    /// <summary>The number of columns of V.</summary>
    public int Width => FirstPrimary + (effects?.PrimaryCount ?? 0);

    private int FirstPrimary => basis.Length + secondaryInverse.Length;

    public double[] Apply(double[] column)
    {
        double[] demeaned = controls.WithoutEffects(column);
        bool isOwnCopy = demeaned != column;
        return isOwnCopy && basis.Length == 0 ? demeaned : Vectors.Less(demeaned, basis, Vectors.Multiply(basis, demeaned));
    }

    /// <summary>Replaces a vector over V's columns by S⁺ times it.</summary>
    public void Normalize(double[] vector) =>
        Vectors.Multiply(secondaryInverse, vector[basis.Length..(basis.Length + secondaryInverse.Length)]).CopyTo(vector, basis.Length);

    /// <summary>Whether a column of V follows from the others, as one level of each secondary effect does.</summary>
    public bool IsRedundant(int column) =>
        column - basis.Length is >= 0 and var level && level < secondaryInverse.Length && secondaryInverse[level][level] == 0;

    /// <summary>The dummies and slopes that M₀ removes from a cluster, as unit columns on its rows.</summary>
    public IEnumerable<double[]> OwnDummies(int cluster)
    {
        if (effects is null)
            yield break;
        int[] rows = Members[cluster];
        foreach (int level in rows.Select(effects.Level).Distinct().Where(level => effects.Column(level) < 0))
        {
            for (int layer = 0; layer < effects.Layers; layer++)
                yield return Array.ConvertAll(rows, row => effects.Level(row) == level ? effects.Loading(row, layer) : 0);
        }
    }

    /// <summary>A cluster's m × w rows of V, and the m × m blocks VS⁺V′ and M.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ClusterBlock Describe(int[] rows, int[] columns, int[] position)
    {
        (int size, int width) = (rows.Length, columns.Length);
        double[] shared = SharedRows(rows, position, width);
        double[] normalized = new double[width],
            hat = new double[size * size],
            residual = new double[size * size];
        for (int i = 0; i < size; i++)
        {
            Work.CheckCancelled();
            NormalizeRow(shared.AsSpan(i * width, width), columns, normalized);
            for (int j = 0; j <= i; j++)
            {
                hat[i * size + j] = hat[j * size + i] = Vectors.Dot(normalized, shared.AsSpan(j * width, width));
                residual[i * size + j] = residual[j * size + i] = (i == j ? 1 : 0) - hat[i * size + j] - OwnLevelShare(rows[i], rows[j]);
            }
        }

        return new ClusterBlock(size, columns, shared, hat, residual);
    }

    /// <summary>The columns of V that some rows meet, in increasing order. Records each one's place among them.</summary>
    /// <param name="rows">A cluster's rows.</param>
    /// <param name="position">Receives the places, by column of V.</param>
    /// <param name="met">A list to work in, which clusters share.</param>
    private int[] ColumnsOf(int[] rows, int[] position, List<int> met)
    {
        // A column is listed if its recorded place holds it, so the places left by an earlier cluster need no clearing.
        met.Clear();
        void Meet(int column)
        {
            if (position[column] < met.Count && met[position[column]] == column)
                return;
            position[column] = met.Count;
            met.Add(column);
        }

        for (int column = 0; column < basis.Length; column++)
            Meet(column);
        for (int i = 0; effects is not null && i < rows.Length; i++)
        {
            int level = effects.Level(rows[i]);
            if (i > 0 && level == effects.Level(rows[i - 1]))
                continue;
            foreach (int secondary in effects.SecondaryLevels(level))
                Meet(basis.Length + secondary);
            for (int layer = 0; effects.Column(level) >= 0 && layer < effects.Layers; layer++)
                Meet(FirstPrimary + effects.Column(level) + layer);
        }

        met.Sort();
        for (int at = 0; at < met.Count; at++)
            position[met[at]] = at;
        return [.. met];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] SharedRows(int[] rows, int[] position, int width)
    {
        var shared = new double[rows.Length * width];
        if (effects is { SecondaryCount: > 0 })
            effects.WriteSecondary(rows, effects.ByLevel(rows), shared, new MetLevels(position, basis.Length));
        for (int i = 0; i < rows.Length; i++)
        {
            for (int j = 0; j < basis.Length; j++)
                shared[i * width + j] = basis[j][rows[i]];
            int column = effects?.Column(effects.Level(rows[i])) ?? -1;
            for (int layer = 0; column >= 0 && layer < effects!.Layers; layer++)
                shared[i * width + position[FirstPrimary + column + layer]] = effects.Loading(rows[i], layer);
        }

        return shared;
    }

    /// <summary>One row of V times S⁺, on a cluster's columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void NormalizeRow(ReadOnlySpan<double> row, int[] columns, double[] normalized)
    {
        row.CopyTo(normalized);
        (int first, int end) = (basis.Length, FirstPrimary);
        for (int a = first; a < columns.Length && columns[a] < end; a++)
        {
            double[] inverse = secondaryInverse[columns[a] - first];
            double sum = 0;
            for (int b = first; b < columns.Length && columns[b] < end; b++)
                sum += inverse[columns[b] - first] * row[b];
            normalized[a] = sum;
        }
    }

    /// <summary>The entry of I − M₀.</summary>
    private double OwnLevelShare(int a, int b)
    {
        if (effects?.Level(a) is not { } level || level != effects.Level(b) || effects.Column(level) >= 0)
            return 0;
        double share = 0;
        for (int layer = 0; layer < effects.Layers; layer++)
            share += effects.Loading(a, layer) * effects.Loading(b, layer);
        return share;
    }

    /// <summary>Keeps only the secondary levels that a cluster meets.</summary>
    private readonly struct MetLevels(int[] position, int first) : AbsorbedHat.ILevelColumns
    {
        public void Add(Span<double> row, double scale, int level) => row[position[first + level]] += scale;
    }
}
