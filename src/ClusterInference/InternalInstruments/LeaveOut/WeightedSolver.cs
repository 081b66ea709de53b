using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.InternalInstruments.LeaveOut;

/// <summary>
/// Solves a weighted one-sided model, A = KF with K = S⁻¹(Ω − B), where B lives on the open pairs and makes A zero there. S is Ω
/// in the outcome model, and Σ for the design model's transpose. K is block diagonal, so each cluster has a system of its own:
/// (S⁻¹BF)_ij = (S⁻¹ΩF)_ij on its open pairs.
/// </summary>
/// <param name="maker">F.</param>
/// <param name="weight">S, or null for the identity.</param>
/// <param name="moment">Ω, or null for the identity.</param>
/// <param name="members">Each cluster's rows.</param>
/// <param name="times">Every row's time, or null.</param>
internal sealed class WeightedSolver(IResidualMaker maker, BlockMatrix? weight, BlockMatrix? moment, int[][] members, double[]? times)
{
    // The error left in A, as a share of A's size before any pair is opened. Far below any sampling error, and above rounding.
    private const double Tolerance = 1e-11;
    private const int MaxIterations = 5_000;

    /// <summary>Each cluster's blocks of K and of A.</summary>
    public (double[][] Left, double[][] Blocks) Solve((int Row, int Column)[][] pairs)
    {
        OneSidedSolver.CheckWork(pairs);
        PairPreconditioner.CheckCells(pairs.Max(open => open.Length > 10_000 ? PartnerFactor.Cells(open) : 0));
        (double[][] left, double[][] blocks) = (new double[pairs.Length][], new double[pairs.Length][]);
        Work.ForBatched(pairs.Length, cluster =>
        {
            ClusterBlock part = maker.Blocks[cluster];
            left[cluster] = Solve(cluster, part, pairs[cluster]);
            blocks[cluster] = SmallMatrix.Multiply(left[cluster], part.Residual, part.Size, part.Size);
        });
        return (left, blocks);
    }

    private double[] Solve(int cluster, ClusterBlock part, (int Row, int Column)[] pairs)
    {
        int size = part.Size;
        double[] Product(double[] a, double[] b) => SmallMatrix.Multiply(a, b, size, size);
        double[] inverse = weight is null ? SmallMatrix.Identity(size) : SmallMatrix.Inverse(weight.Blocks[cluster], size),
            target = moment?.Blocks[cluster] ?? SmallMatrix.Identity(size),
            left = ReferenceEquals(weight, moment) ? SmallMatrix.Identity(size) : Product(inverse, target);
        if (pairs.Length == 0)
            return left;

        double[] OnPairs(double[] square) => SmallMatrix.Gather(square, size, pairs);
        double[] Multiply(double[] entries) => OnPairs(Product(inverse, Product(SmallMatrix.Scatter(entries, size, pairs), part.Residual)));
        double[]? ownTimes = times is null ? null : Vectors.Gather(times, members[cluster]);
        var preconditioner = new PairPreconditioner(part, pairs, weight?.Blocks[cluster], ownTimes);
        double tolerance = Tolerance * Math.Sqrt(part.Scale * Vectors.Dot(left, target));
        double[] multipliers = ConjugateGradients.Solve(
            Multiply,
            OnPairs(Product(left, part.Residual)),
            residual => preconditioner.Apply(residual),
            tolerance,
            MaxIterations
        )
            ?? throw Guard.Invalid(
                $"The weighted instrument did not converge in {MaxIterations:N0} iterations, because the working covariance is nearly singular or the controls nearly isolate some open pairs. Use a milder working covariance, or none."
            );
        Vectors.AddScaled(left, -1, Product(inverse, SmallMatrix.Scatter(multipliers, size, pairs)));
        return left;
    }
}
