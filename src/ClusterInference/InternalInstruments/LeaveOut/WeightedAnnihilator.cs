using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.InternalInstruments.LeaveOut;

/// <summary>
/// R(S) = S⁻¹ − S⁻¹W(W′S⁻¹W)⁺W′S⁻¹, which is M under a block-diagonal covariance S. W's own dummies are swept out of each block
/// of S⁻¹, which gives R₀. With V the shared columns, U = R₀V and N = (V′R₀V)⁺, the rest is R(S) = R₀ − UNU′.
/// </summary>
internal sealed class WeightedAnnihilator : IResidualMaker
{
    private readonly BlockMatrix within;
    private readonly double[][] inverse;

    public WeightedAnnihilator(Annihilator plain, BlockMatrix covariance)
    {
        TwoSidedSolver.CheckWidth(
            plain,
            "This working covariance",
            "Absorb fewer effects, or weight only the regressor in the outcome model."
        );
        int count = plain.Blocks.Length;
        (Width, Blocks, within) = (plain.Width, new ClusterBlock[count], new BlockMatrix(plain.Members, new double[count][]));
        Work.ForBatched(count, cluster =>
        {
            ClusterBlock part = plain.Blocks[cluster];
            double[] block = within.Blocks[cluster] = SmallMatrix.Inverse(covariance.Blocks[cluster], part.Size);
            double scale = SmallMatrix.Trace(block, part.Size) / part.Size;
            foreach (double[] dummy in plain.OwnDummies(cluster))
                SweepOut(block, dummy);
            Blocks[cluster] = part with
            {
                Shared = SmallMatrix.Multiply(block, part.Shared, part.Size, part.Columns.Length),
                Scale = scale,
            };
        });
        inverse = InvertSharedProducts(plain);
        Work.ForBatched(count, cluster => Blocks[cluster] = Completed(Blocks[cluster], within.Blocks[cluster]));
    }

    public ClusterBlock[] Blocks { get; }

    public int Width { get; }

    public double[] Apply(double[] column)
    {
        var shared = new double[Width];
        foreach ((ClusterBlock part, int[] rows) in Blocks.Zip(within.Members))
        {
            double[] own = SmallMatrix.Multiply(Vectors.Gather(column, rows), part.Shared, 1, part.Columns.Length);
            for (int a = 0; a < own.Length; a++)
                shared[part.Columns[a]] += own[a];
        }

        Normalize(shared);
        double[] result = within.Multiply(column);
        foreach ((ClusterBlock part, int[] rows) in Blocks.Zip(within.Members))
        {
            double[] own = Vectors.Gather(shared, part.Columns);
            for (int i = 0; i < rows.Length; i++)
                result[rows[i]] -= Vectors.Dot(own, part.Shared.AsSpan(i * own.Length));
        }

        return result;
    }

    public void Normalize(double[] vector) => Vectors.Multiply(inverse, vector).CopyTo(vector, 0);

    /// <summary>R − Rd d′R / d′Rd, in place.</summary>
    private static void SweepOut(double[] block, double[] dummy)
    {
        int size = dummy.Length;
        double[] image = SmallMatrix.Multiply(dummy, block, 1, size);
        double length = Vectors.Dot(dummy, image);
        for (int i = 0; i < size; i++)
        {
            if (image[i] != 0)
                Vectors.AddScaled(block.AsSpan(i * size, size), -image[i] / length, image);
        }
    }

    /// <summary>N = (V′U)⁺. The unweighted problem has already found which columns are redundant.</summary>
    private double[][] InvertSharedProducts(Annihilator plain)
    {
        double[][] products = [.. Enumerable.Range(0, Width).Select(_ => new double[Width])];
        foreach ((ClusterBlock part, ClusterBlock unweighted) in Blocks.Zip(plain.Blocks))
        {
            int width = part.Columns.Length;
            double[] own = SmallMatrix.Multiply(SmallMatrix.Transposed(unweighted.Shared, part.Size), part.Shared, width, width);
            for (int at = 0; at < own.Length; at++)
                products[part.Columns[at / width]][part.Columns[at % width]] += own[at];
        }

        Triangular.Cholesky(products, column => plain.IsRedundant(column) ? double.PositiveInfinity : 0);
        return Work.Map(Width, column => Triangular.SolveNormal(products, Vectors.Unit(Width, column)));
    }

    /// <summary>Adds a cluster's blocks of UNU′ and of R(S).</summary>
    private ClusterBlock Completed(ClusterBlock part, double[] withinBlock)
    {
        double[] local = [.. part.Columns.SelectMany(column => Vectors.Gather(inverse[column], part.Columns))],
            normalized = SmallMatrix.Multiply(part.Shared, local, part.Size, part.Columns.Length),
            hat = SmallMatrix.Multiply(normalized, SmallMatrix.Transposed(part.Shared, part.Size), part.Size, part.Size),
            residual = [.. withinBlock];
        Vectors.AddScaled(residual, -1, hat);
        return part with { Hat = hat, Residual = residual };
    }
}
