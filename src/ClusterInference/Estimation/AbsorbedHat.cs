using System.Runtime.CompilerServices;
using ClusterInference.Data;
using ClusterInference.Estimation.Linear;
using ClusterInference.Numerics;

namespace ClusterInference.Estimation;

/// <summary>
/// The absorbed effects' part of the hat matrix, PP′ + VS⁺V′. P has a unit column for each level and layer of the primary effect, V holds
/// the secondary effects' dummies less their means over the primary levels, and S = V′V. This hands out rows of P and of V.
/// </summary>
internal sealed class AbsorbedHat
{
    private readonly Absorber absorber;
    private readonly int[] columnOfLevel;

    /// <param name="absorber">The effects.</param>
    /// <param name="clusters">The clusters whose rows will be asked for.</param>
    /// <param name="complete">Whether primary levels that lie within one cluster get columns too.</param>
    public AbsorbedHat(Absorber absorber, Partition clusters, bool complete)
    {
        this.absorber = absorber;
        LevelCoordinates = absorber.System.LevelCoordinates();
        int count = 0;
        columnOfLevel = Array.ConvertAll(absorber.Primary.Straddles(clusters), isShared => complete || isShared ? Layers * count++ : -1);
        PrimaryCount = Layers * count;
    }

    /// <summary>Where a caller keeps V's columns: as they are, or in another basis.</summary>
    internal interface ILevelColumns
    {
        /// <summary>Adds a multiple of one secondary level's dummy to a row.</summary>
        void Add(Span<double> row, double scale, int level);
    }

    /// <summary>L⁻¹e_l for each secondary level l, with LL′ = S. In these coordinates V's columns are orthonormal.</summary>
    public double[][] LevelCoordinates { get; }

    public int SecondaryCount => LevelCoordinates.Length;

    /// <summary>The columns that a primary level has: its dummy, and one for each slope.</summary>
    public int Layers => absorber.Cross.Length;

    /// <summary>The number of columns of P.</summary>
    public int PrimaryCount { get; }

    /// <summary>A row's level of the primary effect.</summary>
    public int Level(int row) => absorber.Primary.Codes[row];

    /// <summary>The first of a primary level's columns; −1 if it has none.</summary>
    public int Column(int level) => columnOfLevel[level];

    /// <summary>A row's one entry in a layer of P. For the dummies it is the root of the row's share of its level's weight.</summary>
    public double Loading(int row, int layer) =>
        (absorber.RootWeights?[row] ?? 1) * (absorber.PrimaryLoadings[layer]?[row] ?? 1) / Math.Sqrt(absorber.PrimaryWeights[Level(row)]);

    /// <summary>The columns of V that are not zero on a primary level's rows.</summary>
    public ReadOnlySpan<int> SecondaryLevels(int level) => absorber.Cross[0].Levels(level);

    /// <summary>The positions of some rows in order of their primary levels.</summary>
    public int[] ByLevel(int[] rows)
    {
        int[] order = Vectors.Indices(rows.Length);
        Array.Sort(Vectors.Gather(absorber.Primary.Codes, rows), order);
        return order;
    }

    /// <summary>Writes some rows of V, one after another, over a matrix that has one row for each.</summary>
    /// <param name="rows">The rows of the data.</param>
    /// <param name="order">Their order from <see cref="ByLevel"/>, in which a level's mean is needed only once.</param>
    /// <param name="matrix">The target, by rows.</param>
    /// <param name="columns">Where V's columns go in it.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteSecondary<TColumns>(int[] rows, int[] order, Span<double> matrix, TColumns columns)
        where TColumns : struct, ILevelColumns
    {
        int width = matrix.Length / rows.Length,
            meanLevel = -1;
        double[][] means = Array.ConvertAll(absorber.Cross, _ => new double[width]);
        foreach (int at in order)
        {
            int row = rows[at];
            for (int layer = 0; Level(row) != meanLevel && layer < means.Length; layer++)
            {
                Array.Clear(means[layer]);
                ReadOnlySpan<int> met = absorber.Cross[layer].Levels(Level(row));
                ReadOnlySpan<double> weights = absorber.Cross[layer].Weights(Level(row));
                for (int entry = 0; entry < met.Length; entry++)
                    columns.Add(means[layer], weights[entry] / absorber.PrimaryWeights[Level(row)], met[entry]);
            }

            meanLevel = Level(row);
            double root = absorber.RootWeights?[row] ?? 1;
            Span<double> target = matrix.Slice(at * width, width);
            target.Clear();
            for (int layer = 0; layer < means.Length; layer++)
                Vectors.AddScaled(target, -root * (absorber.PrimaryLoadings[layer]?[row] ?? 1), means[layer]);
            foreach (Layer layer in absorber.Secondary)
                columns.Add(target, root * layer.At(row), layer.Codes[row]);
        }
    }
}
