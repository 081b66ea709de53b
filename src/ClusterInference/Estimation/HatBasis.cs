using System.Runtime.CompilerServices;
using ClusterInference.Data;
using ClusterInference.Numerics;

namespace ClusterInference.Estimation;

/// <summary>
/// An orthonormal basis U of everything a model projects on, handed out a cluster's rows at a time: the regressors' basis Q, then
/// the secondary effects, then the primary effect's levels. UU′ is the hat matrix with explicit dummies, which is how leverage,
/// CR2, CR3 and the bootstraps treat absorbed effects exactly as they would treat dummies.
/// </summary>
internal sealed class HatBasis
{
    private const long MostBlockCells = 200_000_000;

    private readonly Solution fit;
    private readonly Partition clusters;
    private readonly Absorber? absorber;
    private readonly double[][] levelCoordinates = [];

    // Each primary level's column, or −1 when it is left out.
    private readonly int[] columnOfLevel = [];

    /// <param name="fit">The model.</param>
    /// <param name="clusters">The clusters.</param>
    /// <param name="complete">
    /// False leaves out effects that lie within one cluster. A cluster's scores and residuals are orthogonal to those, so no
    /// variance depends on them.
    /// </param>
    public HatBasis(Solution fit, Partition clusters, bool complete = false)
    {
        (this.fit, this.clusters, Width) = (fit, clusters, fit.Width);
        if (fit.Absorber is null || (!complete && fit.Design.Effects.All(effect => effect.Levels.IsNestedIn(clusters))))
            return;
        absorber = fit.Absorber;
        levelCoordinates = absorber.System.LevelCoordinates();
        if ((long)clusters.Sizes.Max() * levelCoordinates.Length > MostBlockCells)
            throw Guard.Invalid(
                $"A cluster of {clusters.Sizes.Max():N0} rows with {levelCoordinates.Length:N0} absorbed levels besides the largest effect's is too large: the limit is {MostBlockCells:N0} for their product. Absorb fewer effects, or use CR1."
            );
        Width += levelCoordinates.Length;
        columnOfLevel = Array.ConvertAll(absorber.Primary.Straddles(clusters), shared => complete || shared ? Width++ : -1);
    }

    /// <summary>The number of columns of U.</summary>
    public int Width { get; private set; }

    public int ClusterCount => clusters.ClusterCount;

    /// <summary>Each row's leverage, absorbed effects included.</summary>
    public static double[] Leverages(Solution fit)
    {
        // Any grouping gives the same diagonal; runs of rows sorted by the primary level keep the blocks small and cheap.
        var codes = new int[fit.Count];
        int at = 0;
        foreach (int row in fit.Absorber?.Primary.Members.SelectMany(rows => rows) ?? Enumerable.Range(0, fit.Count))
            codes[row] = at++ / 512;
        var basis = new HatBasis(fit, new Partition(codes, (fit.Count + 511) / 512), complete: true);
        var leverages = new double[fit.Count];
        basis.Map(block =>
        {
            for (int i = 0; i < block.Rows.Length; i++)
                leverages[block.Rows[i]] = block.Hat(i, i);
            return 0;
        });
        return leverages;
    }

    /// <summary>Each cluster's U_g′v_g. Without shared effects it streams through the rows, which beats gathering each cluster's.</summary>
    public double[][] Project(double[] column) =>
        absorber is null
            ? Vectors.Transpose(fit.ToBasis(Work.Map(fit.Width, j => clusters.Sum(fit.Projected[j], column))))
            : Map(block => HatBlock.Spread(block.Project(column), block.Columns, Width));

    /// <summary>Applies a function to every cluster's block, in parallel.</summary>
    public T[] Map<T>(Func<HatBlock, T> function)
    {
        int[][] members = clusters.Members;
        var results = new T[members.Length];
        Work.ForRanges(members.Length, members.Length / 256 + 1, (start, end) =>
        {
            for (int cluster = start; cluster < end; cluster++)
            {
                Work.CheckCancelled();
                using HatBlock block = Block(members[cluster]);
                results[cluster] = function(block);
            }
        });
        return results;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private HatBlock Block(int[] rows)
    {
        var block = new HatBlock(rows, fit.Width, levelCoordinates.Length);
        for (int j = 0; j < fit.Width; j++)
        {
            Span<double> column = block.Regressor(j);
            double[] source = fit.Projected[j],
                root = fit.Root[j];
            double scale = 1 / root[j];
            for (int i = 0; i < rows.Length; i++)
                column[i] = scale * source[rows[i]];
            for (int earlier = 0; earlier < j; earlier++)
                Vectors.AddScaled(column, -scale * root[earlier], block.Regressor(earlier));
        }

        if (absorber is not null)
            AddEffects(block, absorber);
        return block;
    }

    // A row's secondary part is its own levels' coordinates less their mean over its primary level.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddEffects(HatBlock block, Absorber effects)
    {
        int[] levels = Vectors.Gather(effects.Primary.Codes, block.Rows),
            order = Vectors.Indices(levels.Length);
        Array.Sort(levels, order);
        var mean = new double[levelCoordinates.Length];
        for (int at = 0; at < order.Length; at++)
        {
            int level = levels[at],
                row = block.Rows[order[at]];
            if (at == 0 || level != levels[at - 1])
            {
                Array.Clear(mean);
                ReadOnlySpan<int> met = effects.Cross.Levels(level);
                for (int entry = 0; entry < met.Length; entry++)
                    Vectors.AddScaled(
                        mean,
                        effects.Cross.Weights(level)[entry] / effects.PrimaryWeights[level],
                        levelCoordinates[met[entry]]
                    );
            }

            double root = effects.RootWeights?[row] ?? 1;
            Span<double> secondary = block.Secondary(order[at]);
            secondary.Clear();
            Vectors.AddScaled(secondary, -root, mean);
            foreach (int[] effect in effects.Secondary)
                Vectors.AddScaled(secondary, root, levelCoordinates[effect[row]]);
            if (columnOfLevel[level] >= 0)
                block.SetPrimary(order[at], columnOfLevel[level], root / Math.Sqrt(effects.PrimaryWeights[level]));
        }
    }
}
