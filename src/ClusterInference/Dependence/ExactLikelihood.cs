using System.Runtime.CompilerServices;
using ClusterInference.Data;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Dependence;

/// <summary>The full correlation matrix and its Cholesky factor: n² memory, and n³/3 operations for each kernel tried.</summary>
internal sealed unsafe class ExactLikelihood : ILikelihood, ICorrelation
{
    private const int Height = PanelMatrix.Height;

    private readonly Layout layout;
    private readonly double[][] columns;
    private readonly PanelMatrix distances,
        factor;
    private readonly PanelMatrix? lags;
    private bool measured;
    private Kernel? factored;

    public ExactLikelihood(Layout layout, double[][] columns)
    {
        (this.layout, this.columns) = (layout, [.. columns.Select(column => Vectors.Gather(column, layout.Order))]);
        distances = new PanelMatrix(layout.Count);
        lags = layout.Times is null ? null : new PanelMatrix(layout.Count);
        factor = new PanelMatrix(layout.Count, columns.Length);
    }

    public LikelihoodSums? Whiten(Kernel kernel, double[]? inverseScale)
    {
        double[]? ordered = inverseScale is null ? null : Vectors.Gather(inverseScale, layout.Order);
        if (kernel == factored)
            PanelCholesky.SolveRows(factor, panel => Fill(kernel, ordered, panel));
        else if (!TryFactor(kernel, ordered))
            return null;
        using var whitened = new RowBlock(layout.Count, columns.Length);
        return new LikelihoodSums(layout.Count, Collect(whitened, ordered), whitened.Gram());
    }

    public ICorrelation? Factor(Kernel kernel) => kernel == factored || TryFactor(kernel, null) ? this : null;

    // With K = LL′, AKA′ is the cross product of L′A′.
    public double[][] Between(LinearForms forms)
    {
        using var rows = new RowBlock(layout.Count, forms.Count);
        forms.WriteTo(rows, layout.Order);
        Lanes.Run(new MultiplyJob(this, rows));
        return rows.Gram();
    }

    public Func<int, ICorrelationBlock> Within(Partition clusters) =>
        cluster => new DenseBlock(layout, factored!, clusters.Members[cluster]);

    public ILikelihood For(double[][] columns) => new ExactLikelihood(layout, columns);

    public void Dispose()
    {
        distances.Dispose();
        lags?.Dispose();
        factor.Dispose();
    }

    private bool TryFactor(Kernel kernel, double[]? inverseScale)
    {
        if (!measured)
            Work.For(distances.Panels, Measure);
        measured = true;
        factored = PanelCholesky.TryFactor(factor, panel => Fill(kernel, inverseScale, panel), Qmle.LeastPivot) ? kernel : null;
        return factored is not null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure(int panel)
    {
        int[] order = layout.Order;
        for (int column = 0, at = 0; column < distances.Width(panel); column++)
        {
            for (int row = panel * Height; row < (panel + 1) * Height; row++, at++)
            {
                bool real = row < order.Length && column < row;
                distances.Panel(panel)[at] = real ? layout.Distance(order[row], order[column]) : Kernel.Unrelated;
                if (lags is not null)
                    lags.Panel(panel)[at] = real ? layout.Lag(order[row], order[column]) : 0;
            }
        }
    }

    /// <summary>Writes one panel: of K, or below it of the scaled columns as rows, which the factorisation turns into L⁻¹C.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(Kernel kernel, double[]? inverseScale, int panel)
    {
        double* target = factor.Panel(panel);
        int length = factor.Width(panel) * Height;
        if (panel < factor.SquarePanels)
        {
            kernel.Fill(distances.Panel(panel), lags is null ? null : lags.Panel(panel), target, length);
            for (int row = panel * Height; row < (panel + 1) * Height; row++)
                factor[row, row] = 1;
            return;
        }

        new Span<double>(target, length).Clear();
        for (int lane = 0, j = panel * Height - factor.FirstExtraRow; lane < Height && j < columns.Length; lane++, j++)
        {
            for (int i = 0; i < columns[j].Length; i++)
                target[i * Height + lane] = columns[j][i] * (inverseScale?[i] ?? 1);
        }
    }

    /// <summary>Copies out the n rows of L⁻¹C, and returns log det Σ = 2 Σ log(L_ii σ_i).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Collect(RowBlock whitened, double[]? inverseScale)
    {
        double logDeterminant = 0;
        for (int i = 0; i < layout.Count; i++)
        {
            logDeterminant += 2 * Math.Log(factor[i, i] / (inverseScale?[i] ?? 1));
            for (int j = 0; j < columns.Length; j += Height)
                new Span<double>(factor.Panel(factor.SquarePanels + j / Height) + i * Height, Math.Min(Height, whitened.Stride - j)).CopyTo(
                    new Span<double>(whitened.Row(i) + j, Height)
                );
        }

        return logDeterminant;
    }

    /// <summary>Replaces A′ by L′A′, four rows at a time. Each needs only the rows from itself down, so it works in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MultiplyByTranspose<T>(RowBlock rows)
        where T : unmanaged, ILanes<T>
    {
        int n = layout.Count,
            stride = rows.Stride;
        for (int column = 0; column < n; column += 4)
        {
            Work.CheckCancelled();
            for (int lane = 0; lane < stride; lane += T.Count)
            {
                T s0 = default,
                    s1 = default,
                    s2 = default,
                    s3 = default;
                for (int row = column; row < n; )
                {
                    double* entry = factor.Panel(row / Height) + column * Height + row % Height,
                        source = rows.Row(row) + lane;
                    for (int end = Math.Min(n, (row / Height + 1) * Height); row < end; row++, entry++, source += stride)
                    {
                        T values = T.Load(source);
                        s0 = T.MultiplyAdd(T.Of(entry[0]), values, s0);
                        s1 = T.MultiplyAdd(T.Of(entry[Height]), values, s1);
                        s2 = T.MultiplyAdd(T.Of(entry[2 * Height]), values, s2);
                        s3 = T.MultiplyAdd(T.Of(entry[3 * Height]), values, s3);
                    }
                }

                T.Store(s0, rows.Row(column) + lane);
                if (column + 1 < n)
                    T.Store(s1, rows.Row(column + 1) + lane);
                if (column + 2 < n)
                    T.Store(s2, rows.Row(column + 2) + lane);
                if (column + 3 < n)
                    T.Store(s3, rows.Row(column + 3) + lane);
            }
        }
    }

    private readonly struct MultiplyJob(ExactLikelihood likelihood, RowBlock rows) : IVectorJob
    {
        void IVectorJob.Run<T>() => likelihood.MultiplyByTranspose<T>(rows);
    }
}
