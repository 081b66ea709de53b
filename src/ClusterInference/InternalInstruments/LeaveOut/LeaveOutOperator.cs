using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.InternalInstruments.LeaveOut;

/// <summary>
/// A solved leave-out matrix A, held as KF for a residual maker F and a sparse or block-diagonal K, and as its diagonal blocks.
/// In the design model those describe A′. No n × n matrix is stored.
/// </summary>
internal sealed class LeaveOutOperator
{
    // A squared norm counts rows' worth of information, and less than this is rounding.
    private const double LeastInformation = 1e-6;

    private readonly Func<double[], bool, double[]> left;
    private readonly IResidualMaker maker;
    private readonly BlockMatrix blocks;
    private readonly bool holdsTranspose;

    /// <param name="problem">The model and the working covariances.</param>
    /// <param name="left">Kv, or for true K′v.</param>
    /// <param name="maker">F.</param>
    /// <param name="blocks">The diagonal blocks of KF.</param>
    /// <param name="openPairs">The number of open pairs.</param>
    public LeaveOutOperator(
        LeaveOutProblem problem,
        Func<double[], bool, double[]> left,
        IResidualMaker maker,
        BlockMatrix blocks,
        long openPairs
    )
    {
        (this.left, this.maker, this.blocks, OpenPairs) = (left, maker, blocks, openPairs);
        holdsTranspose = problem.Model == InternalIvModel.Design;
        Trace = blocks.Trace();
        (BlockMatrix? before, BlockMatrix? after) = holdsTranspose
            ? (problem.Covariance, problem.Moment)
            : (problem.Moment, problem.Covariance);
        (double[] totals, double[] diagonals) = (new double[blocks.Blocks.Length], new double[blocks.Blocks.Length]);
        Work.ForBatched(totals.Length, cluster =>
        {
            (double[] block, int size) = (blocks.Blocks[cluster], blocks.Members[cluster].Length);
            totals[cluster] = problem.Moment is { } moment ? Vectors.Dot(block, moment.Blocks[cluster]) : SmallMatrix.Trace(block, size);
            diagonals[cluster] = Vectors.Dot(
                before is null ? block : SmallMatrix.Multiply(before.Blocks[cluster], block, size, size),
                after is null ? block : SmallMatrix.Multiply(block, after.Blocks[cluster], size, size)
            );
        });
        (SquaredNorm, DiagonalSquares) = (totals.Sum(), diagonals.Sum());
    }

    /// <summary>tr A.</summary>
    public double Trace { get; }

    /// <summary>tr(A′ΩAΣ), which at the minimum equals tr(AΩ). Without working covariances it is ‖A‖² = tr A.</summary>
    public double SquaredNorm { get; }

    /// <summary>The diagonal blocks' part of that.</summary>
    public double DiagonalSquares { get; }

    public long OpenPairs { get; }

    /// <summary>Whether nothing is left. The weighted norm alone cannot tell, because a large constant part of Ω makes it tiny.</summary>
    public bool IsZero => SquaredNorm < LeastInformation && blocks.Blocks.Sum(block => Vectors.Dot(block, block)) < LeastInformation;

    /// <summary>Av or A′v, as a new array.</summary>
    public double[] Apply(double[] column, bool transposed = false) =>
        transposed != holdsTranspose ? maker.Apply(left(column, true)) : left(maker.Apply(column), false);

    /// <summary>A_gg v_g on every cluster's rows.</summary>
    public double[] ApplyWithinClusters(double[] column) => blocks.Multiply(column, holdsTranspose);
}
