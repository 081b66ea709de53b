using System.Runtime.CompilerServices;
using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Estimation;

/// <summary>
/// An orthonormal basis U of everything a model projects on, handed out a cluster's rows at a time: the regressors' basis Q, then
/// the secondary effects, then the primary effect's levels. UU′ is the hat matrix with explicit dummies, which is how leverage,
/// CR2, CR3 and the bootstraps treat absorbed effects exactly as they would treat dummies.
/// </summary>
internal sealed class HatBasis
{
    private const long MostBlockCells = 200_000_000;
    private const int LeverageRun = 512;

    private readonly LinearModel model;
    private readonly Partition clusters;
    private readonly AbsorbedHat? effects;

    // The columns of R, from X̂ = QR.
    private readonly double[][] root;

    /// <param name="model">The model.</param>
    /// <param name="clusters">The clusters.</param>
    /// <param name="complete">
    /// False leaves out effects that lie within one cluster. A cluster's scores and residuals are orthogonal to those, so no
    /// variance depends on them.
    /// </param>
    public HatBasis(LinearModel model, Partition clusters, bool complete = false)
    {
        (this.model, this.clusters, root) = (model, clusters, model.Bread.Root);
        if (complete || !model.Terms.Effects.All(effect => effect.Levels.IsNestedIn(clusters)))
            effects = model.HatOfEffects(clusters, complete);
        if ((long)clusters.Sizes.Max() * SecondaryCount > MostBlockCells)
            throw Guard.Invalid(
                $"A cluster of {clusters.Sizes.Max():N0} rows with {SecondaryCount:N0} absorbed levels besides the largest effect's is too large: the limit is {MostBlockCells:N0} for their product. Absorb fewer effects, or use CR1."
            );
    }

    /// <summary>The number of columns of U.</summary>
    public int Width => model.Width + SecondaryCount + (effects?.PrimaryCount ?? 0);

    public int ClusterCount => clusters.ClusterCount;

    private int SecondaryCount => effects?.SecondaryCount ?? 0;

    /// <summary>Each row's leverage, absorbed effects included.</summary>
    public static double[] Leverages(LinearModel model)
    {
        // Any grouping gives the same diagonal; runs of rows sorted by the largest effect keep the blocks small and cheap.
        Partition? largest = model.Terms.Effects.MaxBy(effect => effect.Width)?.Levels;
        var runs = new int[model.Count];
        int at = 0;
        foreach (int row in largest?.Members.SelectMany(rows => rows) ?? Enumerable.Range(0, model.Count))
            runs[row] = at++ / LeverageRun;

        var leverages = new double[model.Count];
        new HatBasis(model, new Partition(runs, (model.Count + LeverageRun - 1) / LeverageRun), complete: true).Map(block =>
        {
            for (int i = 0; i < block.Rows.Length; i++)
                leverages[block.Rows[i]] = block.Hat(i, i);
            return 0;
        });
        return leverages;
    }

    /// <summary>Each cluster's U_g′v_g. Without shared effects it streams through the rows, which beats gathering each cluster's.</summary>
    public double[][] Project(double[] column) =>
        effects is null
            ? Vectors.Transpose(model.Scores.Sums(clusters, column))
            : Map(block => HatBlock.Spread(block.Project(column), block.Columns, Width));

    /// <summary>Applies a function to every cluster's block, in parallel.</summary>
    public T[] Map<T>(Func<HatBlock, T> function)
    {
        int[][] members = clusters.Members;
        var results = new T[members.Length];
        Work.ForBatched(members.Length, cluster =>
        {
            using HatBlock block = Block(members[cluster]);
            results[cluster] = function(block);
        });
        return results;
    }

    // X̂ = QR gives Q column by column: q_j = (x̂_j − Σ_{i<j} R_ij q_i) / R_jj.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private HatBlock Block(int[] rows)
    {
        var block = new HatBlock(rows, root.Length, SecondaryCount, effects?.Layers ?? 1);
        for (int j = 0; j < root.Length; j++)
        {
            Span<double> column = block.Regressor(j);
            double[] source = model.Scores.Columns[j];
            double scale = 1 / root[j][j];
            for (int i = 0; i < rows.Length; i++)
                column[i] = scale * source[rows[i]];
            for (int earlier = 0; earlier < j; earlier++)
                Vectors.AddScaled(column, -scale * root[j][earlier], block.Regressor(earlier));
        }

        if (effects is not null)
            AddEffects(block, effects);
        return block;
    }

    private void AddEffects(HatBlock block, AbsorbedHat hat)
    {
        int[] order = hat.ByLevel(block.Rows);
        hat.WriteSecondary(block.Rows, order, block.SecondaryRows, new Orthonormal(hat.LevelCoordinates));
        foreach (int at in order)
        {
            int column = hat.Column(hat.Level(block.Rows[at]));
            for (int layer = 0; column >= 0 && layer < hat.Layers; layer++)
                block.SetPrimary(at, root.Length + hat.SecondaryCount + column, layer, hat.Loading(block.Rows[at], layer));
        }
    }

    private readonly struct Orthonormal(double[][] coordinates) : AbsorbedHat.ILevelColumns
    {
        public void Add(Span<double> row, double scale, int level) => Vectors.AddScaled(row, scale, coordinates[level]);
    }
}
