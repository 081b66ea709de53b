using System.Buffers;
using System.Runtime.CompilerServices;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Estimation;

/// <summary>
/// One cluster's rows U_g of a <see cref="HatBasis"/>. Its own columns are the regressors, the secondary effects, and just those
/// primary levels that it meets. Vectors over those are "local"; the regressors' coordinates always come first.
/// </summary>
internal sealed class HatBlock(int[] rows, int regressorCount, int secondaryCount, int layers) : IDisposable
{
    /// <summary>The largest matrix that is decomposed for a cluster.</summary>
    public const int MostDimensions = 2_000;

    /// <summary>Eigenvalues lie in [0, 1], and one below this is a rounded zero, whose direction cannot be normalised.</summary>
    public const double LeastEigenvalue = 1e-12;

    // The regressors by columns, then the secondary effects by rows.
    private readonly double[] dense = ArrayPool<double>.Shared.Rent(checked(rows.Length * (regressorCount + secondaryCount)));
    private readonly List<int> primaryColumns = [];

    // Each row's one primary entry in each layer, by rows: its local column, or 0 with a loading of 0 for none.
    private (int Column, double Loading)[]? primary;

    public int[] Rows => rows;

    public int RegressorCount => regressorCount;

    public int Width => regressorCount + secondaryCount + primaryColumns.Count;

    /// <summary>The column of the whole basis behind each local one.</summary>
    public int[] Columns => [.. Enumerable.Range(0, regressorCount + secondaryCount), .. primaryColumns];

    public Span<double> Regressor(int j) => dense.AsSpan(j * rows.Length, rows.Length);

    /// <summary>The secondary effects' columns, by rows.</summary>
    public Span<double> SecondaryRows => dense.AsSpan(regressorCount * rows.Length, rows.Length * secondaryCount);

    private Span<double> Secondary(int i) => dense.AsSpan(regressorCount * rows.Length + i * secondaryCount, secondaryCount);

    /// <summary>Rows of one primary level must be set one after another.</summary>
    public void SetPrimary(int i, int firstColumn, int layer, double loading)
    {
        if (primaryColumns.Count == 0 || primaryColumns[^layers] != firstColumn)
            primaryColumns.AddRange(Enumerable.Range(firstColumn, layers));
        (primary ??= new (int, double)[rows.Length * layers])[i * layers + layer] = (Width - layers + layer, loading);
    }

    /// <summary>The hat matrix's entry for two of the cluster's rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Hat(int a, int b)
    {
        double sum = secondaryCount == 0 ? 0 : Vectors.Dot(Secondary(a), Secondary(b));
        for (int j = 0; j < regressorCount; j++)
            sum += dense[j * rows.Length + a] * dense[j * rows.Length + b];
        for (int layer = 0; primary is not null && primary[a * layers].Column == primary[b * layers].Column && layer < layers; layer++)
            sum += primary[a * layers + layer].Loading * primary[b * layers + layer].Loading;
        return sum;
    }

    /// <summary>The cluster's diagonal block of the hat matrix.</summary>
    public double[][] HatMatrix()
    {
        var hat = new double[rows.Length][];
        for (int a = 0; a < hat.Length; a++)
        {
            hat[a] = new double[hat.Length];
            for (int b = 0; b <= a; b++)
                hat[a][b] = hat[b][a] = Hat(a, b);
        }

        return hat;
    }

    /// <summary>U_g′v_g for a column over all rows.</summary>
    public double[] Project(double[] column) => ProjectOwn(Vectors.Gather(column, rows));

    /// <summary>U_g′v for values on the cluster's own rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] ProjectOwn(ReadOnlySpan<double> values)
    {
        var local = new double[Width];
        for (int j = 0; j < regressorCount; j++)
            local[j] = Vectors.Dot(values, Regressor(j));
        for (int i = 0; secondaryCount > 0 && i < rows.Length; i++)
        {
            if (values[i] != 0)
                Vectors.AddScaled(local.AsSpan(regressorCount, secondaryCount), values[i], Secondary(i));
        }

        for (int i = 0, at = 0; primary is not null && i < rows.Length; i++)
        {
            for (int layer = 0; layer < layers; layer++, at++)
                local[primary[at].Column] += primary[at].Loading * values[i];
        }

        return local;
    }

    /// <summary>B = U_g′U_g.</summary>
    public double[][] Gram()
    {
        int denseWidth = regressorCount + secondaryCount;
        double[][] leading = secondaryCount > 0 ? RowBlock.Gram(rows.Length, denseWidth, WriteDense) : [];
        var lower = new double[Width][];
        double[] column = Width > denseWidth ? new double[rows.Length] : [];
        for (int j = 0; j < lower.Length; j++)
        {
            Work.CheckCancelled();
            for (int i = 0; j >= denseWidth && i < rows.Length; i++)
                column[i] = PrimaryEntry(i, j);
            lower[j] = j < leading.Length ? leading[j] : ProjectOwn(j < regressorCount ? Regressor(j) : column);
        }

        return Vectors.Symmetric(lower);
    }

    /// <summary>Refuses a block whose matrices would be too large to decompose.</summary>
    public void CheckSize()
    {
        if (Math.Min(Width, rows.Length) > MostDimensions)
            throw Guard.Invalid(
                $"A cluster of {rows.Length:N0} rows meets {Width:N0} regressors and absorbed levels that it shares with other clusters; leverage corrections allow {MostDimensions:N0}. Use CR1 or the wild bootstrap, or clusters in which the effects are nested."
            );
    }

    /// <summary>The spectrum of B from the rows, for when those are fewer than the columns.</summary>
    public Spectrum SpectrumByRows()
    {
        // UU′ and U′U share their nonzero eigenvalues λ, and an eigenvector v of the first gives U′v / √λ of the second.
        Spectrum byRows = Spectrum.Of(HatMatrix());
        int[] kept = [.. Enumerable.Range(0, rows.Length).Where(j => byRows.Values[j] > LeastEigenvalue)];
        return new Spectrum(
            Vectors.Gather(byRows.Values, kept),
            [.. kept.Select(j => Vectors.Scaled(ProjectOwn(byRows.Directions[j]), 1 / Math.Sqrt(byRows.Values[j])))]
        );
    }

    /// <summary>A local vector in the columns of the whole basis.</summary>
    public static double[] Spread(double[] local, int[] columns, int width)
    {
        var whole = new double[width];
        for (int j = 0; j < local.Length; j++)
            whole[columns[j]] = local[j];
        return whole;
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(dense);

    /// <summary>A row's entries for the regressors and the secondary effects.</summary>
    private void WriteDense(int i, Span<double> row)
    {
        for (int j = 0; j < regressorCount; j++)
            row[j] = dense[j * rows.Length + i];
        Secondary(i).CopyTo(row[regressorCount..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double PrimaryEntry(int i, int column)
    {
        (int own, double loading) = primary![i * layers + (layers == 1 ? 0 : (column - regressorCount - secondaryCount) % layers)];
        return own == column ? loading : 0;
    }
}
