using System.Runtime.CompilerServices;
using ClusterInference.Numerics;

namespace ClusterInference.InternalInstruments;

/// <summary>
/// Solves the doubly robust model, (MBM)_ij = M_ij on the open pairs, by conjugate gradients. Clusters interact only through the
/// small matrix C = V′BV: with H = VS⁺V′, a diagonal block of MBM is M_gg B_g M_gg − H_gg B_g H_gg + V_g S⁺CS⁺ V_g′.
/// </summary>
internal sealed class TwoSidedSolver
{
    private const int MostColumns = 3_000;
    private const int MaxIterations = 5_000;

    private readonly Annihilator annihilator;
    private readonly (int Row, int Column)[][] pairs;

    // Where each cluster's pairs start in one long vector.
    private readonly int[] starts;

    public TwoSidedSolver(Annihilator annihilator, (int Row, int Column)[][] pairs)
    {
        if (annihilator.Width > MostColumns)
            throw Guard.Invalid(
                $"The doubly robust model allows {MostColumns:N0} controls and absorbed levels besides those of the largest effect that lie within a cluster; this one has {annihilator.Width:N0}. Use the outcome or the design model."
            );
        (this.annihilator, this.pairs, starts) = (annihilator, pairs, new int[pairs.Length + 1]);
        for (int cluster = 0; cluster < pairs.Length; cluster++)
            starts[cluster + 1] = starts[cluster] + pairs[cluster].Length;
    }

    /// <summary>Each cluster's entries of B on its pairs, and its block of A.</summary>
    public (double[][] Multipliers, double[][] Blocks) Solve()
    {
        double[] right =
        [
            .. annihilator
                .Blocks.Zip(pairs)
                .SelectMany(cluster => cluster.Second.Select(pair => cluster.First.Residual[pair.Row * cluster.First.Size + pair.Column])),
        ];
        double[] solution = ConjugateGradients.Solve(Multiply, right, null, 1e-11 * Math.Max(1, Vectors.Norm(right)), MaxIterations)
            ?? throw Guard.Invalid(
                $"The doubly robust weights did not converge in {MaxIterations:N0} iterations, because the controls nearly isolate some open pairs. Use fewer controls, or the outcome or the design model."
            );
        double[][] coupling = Coupling(solution),
            blocks = new double[pairs.Length][];
        ForClusters(cluster =>
        {
            Annihilator.Block part = annihilator.Blocks[cluster];
            (int, int)[] all = [.. Enumerable.Range(0, part.Size * part.Size).Select(at => Math.DivRem(at, part.Size))];
            var product = new double[all.Length];
            Product(cluster, solution, coupling, all, product);
            Vectors.AddScaled(blocks[cluster] = [.. part.Residual], -1, product);
        });
        return ([.. pairs.Select((_, cluster) => solution[starts[cluster]..starts[cluster + 1]])], blocks);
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

    private void ForClusters(Action<int> body) => Work.ForRanges(pairs.Length, pairs.Length / 256 + 1, (start, end) =>
        {
            for (int cluster = start; cluster < end; cluster++)
            {
                Work.CheckCancelled();
                body(cluster);
            }
        });

    private double[] Multiply(double[] multipliers)
    {
        double[][] coupling = Coupling(multipliers);
        var result = new double[multipliers.Length];
        ForClusters(cluster =>
            Product(cluster, multipliers, coupling, pairs[cluster], result.AsSpan(starts[cluster]..starts[cluster + 1]))
        );
        return result;
    }

    /// <summary>S⁺CS⁺, by rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[][] Coupling(double[] multipliers)
    {
        double[][] coupling = [.. Enumerable.Range(0, annihilator.Width).Select(_ => new double[annihilator.Width])];
        for (int cluster = 0; cluster < pairs.Length; cluster++)
        {
            Work.CheckCancelled();
            (int size, int[] columns, double[] shared, _, _) = annihilator.Blocks[cluster];
            int width = columns.Length;
            double[] moved = Times(cluster, multipliers, shared, width),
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

        for (int side = 0; side < 2 && coupling.Length > 0; side++)
        {
            double[][] rows = coupling;
            Work.For(rows.Length, row => annihilator.Normalize(rows[row]));
            coupling = Vectors.Transpose(rows);
        }

        return coupling;
    }

    /// <summary>Some entries of a cluster's block of MBM, sorted by row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Product(int cluster, double[] multipliers, double[][] coupling, (int Row, int Column)[] entries, Span<double> result)
    {
        (int size, int[] columns, double[] shared, double[] hat, double[] residual) = annihilator.Blocks[cluster];
        int width = columns.Length;
        double[] byResidual = Transposed(Times(cluster, multipliers, residual, size), size),
            byHat = Transposed(Times(cluster, multipliers, hat, size), size);
        double[] local = new double[width * width],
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
                    Vectors.AddScaled(through, shared[i * width + a], local.AsSpan(a * width));
            }

            result[at] =
                Vectors.Dot(residual.AsSpan(i * size, size), byResidual.AsSpan(j * size))
                - Vectors.Dot(hat.AsSpan(i * size, size), byHat.AsSpan(j * size))
                + Vectors.Dot(through, shared.AsSpan(j * width));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Transposed(double[] square, int size)
    {
        for (int i = 1; i < size; i++)
        {
            for (int j = 0; j < i; j++)
                (square[i * size + j], square[j * size + i]) = (square[j * size + i], square[i * size + j]);
        }

        return square;
    }
}
