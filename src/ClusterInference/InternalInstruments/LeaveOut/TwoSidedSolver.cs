using System.Runtime.CompilerServices;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.InternalInstruments.LeaveOut;

/// <summary>
/// Solves the doubly robust model, A = P − QBP with (QBP)_ij = P_ij on the open pairs, by conjugate gradients. Q and P are residual
/// makers: both M, or R(Ω) and R(Σ). Clusters interact only through the small matrix C = U_Q′BU_P: with H = UNU′ for each maker,
/// a diagonal block of QBP is Q_gg B_g P_gg − H_Q,gg B_g H_P,gg + U_Q,g N_Q C N_P U_P,g′.
/// </summary>
internal sealed class TwoSidedSolver
{
    private const int MostColumns = 3_000;
    private const int MaxIterations = 5_000;

    // The residual left, as a share of the right-hand side. Far below any sampling error, and above rounding.
    private const double Tolerance = 1e-11;

    private readonly IResidualMaker left,
        right;
    private readonly (int Row, int Column)[][] pairs;

    // Where each cluster's pairs start in one long vector.
    private readonly int[] starts;

    /// <param name="left">Q.</param>
    /// <param name="right">P, which has the same shared columns.</param>
    /// <param name="pairs">Each cluster's open pairs, sorted by row.</param>
    public TwoSidedSolver(IResidualMaker left, IResidualMaker right, (int Row, int Column)[][] pairs)
    {
        CheckWidth(right, "The doubly robust model", "Use the outcome or the design model.");
        (this.left, this.right, this.pairs, starts) = (left, right, pairs, new int[pairs.Length + 1]);
        for (int cluster = 0; cluster < pairs.Length; cluster++)
            starts[cluster + 1] = starts[cluster] + pairs[cluster].Length;
    }

    /// <summary>Refuses more shared columns than a dense matrix of them allows.</summary>
    public static void CheckWidth(IResidualMaker maker, string subject, string remedy)
    {
        if (maker.Width > MostColumns)
            throw Guard.Invalid(
                $"{subject} allows {MostColumns:N0} controls and absorbed levels besides those of the largest effect that lie within a cluster; this model has {maker.Width:N0}. {remedy}"
            );
    }

    /// <summary>Each cluster's entries of B on its pairs, and its block of A.</summary>
    /// <param name="moment">Ω, or null for the identity. A persistent one needs a preconditioner.</param>
    /// <param name="times">Every row's time, or null.</param>
    public (double[][] Multipliers, double[][] Blocks) Solve(BlockMatrix? moment, double[]? times)
    {
        double[] target = [.. right.Blocks.SelectMany((part, cluster) => SmallMatrix.Gather(part.Residual, part.Size, pairs[cluster]))];
        Func<double[], double[]>? precondition = moment is null ? null : Preconditioner(moment, times);
        double tolerance = Tolerance * Math.Max(1, Math.Sqrt(Vectors.Dot(target, precondition?.Invoke(target) ?? target)));
        double[] solution = ConjugateGradients.Solve(Multiply, target, precondition, tolerance, MaxIterations)
            ?? throw Guard.Invalid(
                $"The doubly robust weights did not converge in {MaxIterations:N0} iterations, because the controls nearly isolate some open pairs. Use fewer controls, or the outcome or the design model."
            );
        double[][] coupling = Coupling(solution),
            blocks = new double[pairs.Length][];
        Work.ForBatched(pairs.Length, cluster =>
        {
            ClusterBlock part = right.Blocks[cluster];
            (int, int)[] all = [.. Enumerable.Range(0, part.Size * part.Size).Select(at => Math.DivRem(at, part.Size))];
            var product = new double[all.Length];
            Product(cluster, solution, coupling, all, product);
            Vectors.AddScaled(blocks[cluster] = [.. part.Residual], -1, product);
        });
        return ([.. pairs.Select((_, cluster) => solution[Own(cluster)])], blocks);
    }

    private Range Own(int cluster) => starts[cluster]..starts[cluster + 1];

    /// <summary>Solves each cluster's system with Ω⁻¹ in place of Q, from which Q differs only by the controls.</summary>
    private Func<double[], double[]> Preconditioner(BlockMatrix moment, double[]? times)
    {
        OneSidedSolver.CheckWork(pairs);
        PairPreconditioner.CheckCells(pairs.Sum(PartnerFactor.Cells));
        var parts = new PairPreconditioner[pairs.Length];
        Work.ForBatched(pairs.Length, cluster =>
        {
            double[]? ownTimes = times is null ? null : Vectors.Gather(times, moment.Members[cluster]);
            parts[cluster] = new PairPreconditioner(right.Blocks[cluster], pairs[cluster], moment.Blocks[cluster], ownTimes);
        });
        return residual =>
        {
            var result = new double[residual.Length];
            Work.ForBatched(pairs.Length, cluster => parts[cluster].Apply(residual.AsSpan(Own(cluster))).CopyTo(result, starts[cluster]));
            return result;
        };
    }

    /// <summary>B_g times a matrix of the cluster's rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Times(int cluster, double[] multipliers, double[] matrix, int width)
    {
        var result = new double[matrix.Length];
        for (int at = 0; at < pairs[cluster].Length; at++)
        {
            (int i, int j) = pairs[cluster][at];
            Vectors.AddScaled(result.AsSpan(i * width, width), multipliers[starts[cluster] + at], matrix.AsSpan(j * width));
        }

        return result;
    }

    /// <summary>QBP on the open pairs.</summary>
    private double[] Multiply(double[] multipliers)
    {
        double[][] coupling = Coupling(multipliers);
        var result = new double[multipliers.Length];
        Work.ForBatched(pairs.Length, cluster => Product(cluster, multipliers, coupling, pairs[cluster], result.AsSpan(Own(cluster))));
        return result;
    }

    /// <summary>N_Q C N_P, by rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[][] Coupling(double[] multipliers)
    {
        double[][] coupling = [.. Enumerable.Range(0, right.Width).Select(_ => new double[right.Width])];
        if (coupling.Length == 0)
            return coupling;
        for (int cluster = 0; cluster < pairs.Length; cluster++)
        {
            Work.CheckCancelled();
            (int size, int[] columns, double[] shared, _, _, _) = left.Blocks[cluster];
            int width = columns.Length;
            double[] moved = Times(cluster, multipliers, right.Blocks[cluster].Shared, width),
                row = new double[width];
            for (int a = 0; a < width; a++)
            {
                Array.Clear(row);
                for (int i = 0; i < size; i++)
                    Vectors.AddScaled(row, shared[i * width + a], moved.AsSpan(i * width));
                for (int b = 0; b < width; b++)
                    coupling[columns[a]][columns[b]] += row[b];
            }
        }

        foreach (IResidualMaker side in (IResidualMaker[])[right, left])
        {
            double[][] rows = coupling;
            Work.For(rows.Length, row => side.Normalize(rows[row]));
            coupling = Vectors.Transpose(rows);
        }

        return coupling;
    }

    /// <summary>Some entries of a cluster's block of QBP, sorted by row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Product(int cluster, double[] multipliers, double[][] coupling, (int Row, int Column)[] entries, Span<double> result)
    {
        (ClusterBlock q, ClusterBlock p) = (left.Blocks[cluster], right.Blocks[cluster]);
        (int size, int[] columns, int width) = (p.Size, p.Columns, p.Columns.Length);
        double[] byResidual = SmallMatrix.Transposed(Times(cluster, multipliers, p.Residual, size), size);
        for (int at = 0; at < entries.Length; at++)
            result[at] = Vectors.Dot(q.Residual.AsSpan(entries[at].Row * size, size), byResidual.AsSpan(entries[at].Column * size));
        if (width == 0)
            return;

        double[] byHat = SmallMatrix.Transposed(Times(cluster, multipliers, p.Hat, size), size),
            local = new double[width * width],
            through = new double[width];
        for (int at = 0; at < local.Length; at++)
            local[at] = coupling[columns[at / width]][columns[at % width]];
        for (int at = 0; at < entries.Length; at++)
        {
            (int i, int j) = entries[at];
            if (at == 0 || i != entries[at - 1].Row)
            {
                Array.Clear(through);
                for (int a = 0; a < width; a++)
                    Vectors.AddScaled(through, q.Shared[i * width + a], local.AsSpan(a * width));
            }

            result[at] +=
                Vectors.Dot(through, p.Shared.AsSpan(j * width)) - Vectors.Dot(q.Hat.AsSpan(i * size, size), byHat.AsSpan(j * size));
        }
    }
}
