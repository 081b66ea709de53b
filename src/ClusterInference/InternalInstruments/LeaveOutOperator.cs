using System.Runtime.CompilerServices;
using ClusterInference.Numerics;

namespace ClusterInference.InternalInstruments;

/// <summary>
/// A, the matrix nearest M that is zero on the open pairs: M − BM in the outcome model, its transpose (for transposed pairs) in
/// the design model, and M − MBM when doubly robust. B lives on the open pairs, so only it and A's diagonal blocks are stored.
/// </summary>
internal sealed class LeaveOutOperator
{
    private readonly Annihilator annihilator;
    private readonly InternalIvModel model;
    private readonly (int Row, int Column)[][] pairs;
    private readonly double[][] multipliers,
        blocks;

    /// <param name="annihilator">M.</param>
    /// <param name="pairs">Each cluster's open pairs; transposed for the design model.</param>
    /// <param name="model">Which side of A must annihilate the controls.</param>
    public LeaveOutOperator(Annihilator annihilator, (int Row, int Column)[][] pairs, InternalIvModel model)
    {
        (this.annihilator, this.pairs, this.model) = (annihilator, pairs, model);
        (multipliers, blocks) =
            model == InternalIvModel.DoublyRobust
                ? new TwoSidedSolver(annihilator, pairs).Solve()
                : OneSidedSolver.Solve(annihilator, pairs);
        foreach ((double[] block, Annihilator.Block part) in blocks.Zip(annihilator.Blocks))
        {
            for (int i = 0; i < part.Size; i++)
                Trace += block[i * part.Size + i];
            DiagonalSquares += Vectors.Dot(block, block);
        }
    }

    /// <summary>tr A, which equals ‖A‖².</summary>
    public double Trace { get; }

    /// <summary>The diagonal blocks' part of ‖A‖².</summary>
    public double DiagonalSquares { get; }

    public long OpenPairs => pairs.Sum(open => (long)open.Length);

    /// <summary>Av, or A′v.</summary>
    public double[] Apply(double[] column, bool transposed = false)
    {
        bool flipped = transposed != (model == InternalIvModel.Design),
            both = model == InternalIvModel.DoublyRobust;
        double[] result = LessMultipliers(both || !flipped ? annihilator.Apply(column) : column, flipped);
        return both || flipped ? annihilator.Apply(result) : result;
    }

    /// <summary>Each cluster's left_g′A_gg right_g.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] WithinClusters(double[] left, double[] right)
    {
        (left, right) = model == InternalIvModel.Design ? (right, left) : (left, right);
        var sums = new double[blocks.Length];
        for (int cluster = 0; cluster < sums.Length; cluster++)
        {
            (int[] rows, double[] block) = (annihilator.Members[cluster], blocks[cluster]);
            for (int i = 0; i < rows.Length; i++)
            {
                double product = 0;
                for (int j = 0; j < rows.Length; j++)
                    product += block[i * rows.Length + j] * right[rows[j]];
                sums[cluster] += left[rows[i]] * product;
            }
        }

        return sums;
    }

    /// <summary>(I − B)v, or (I − B′)v.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] LessMultipliers(double[] column, bool transposed)
    {
        double[] result = [.. column];
        for (int cluster = 0; cluster < pairs.Length; cluster++)
        {
            int[] rows = annihilator.Members[cluster];
            for (int at = 0; at < pairs[cluster].Length; at++)
            {
                (int i, int j) = pairs[cluster][at];
                result[rows[transposed ? j : i]] -= multipliers[cluster][at] * column[rows[transposed ? i : j]];
            }
        }

        return result;
    }
}
