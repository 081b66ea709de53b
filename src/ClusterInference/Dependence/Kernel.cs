using System.Runtime.CompilerServices;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Dependence;

/// <summary>
/// The correlation of two different rows: (1 − Nugget) · Σ share · f(h) over some components, each with its own ranges and curve.
/// The likelihoods and the search know no more of a kernel than this.
/// </summary>
/// <param name="Components">The components, whose shares add up to 1.</param>
/// <param name="Nugget">The share of the variance that is independent noise.</param>
internal sealed record Kernel(KernelComponent[] Components, double Nugget)
{
    /// <summary>A distance that gives a correlation of exactly zero, for padding.</summary>
    public const double Unrelated = 1e140;

    // Several components are added up this many entries at a time, on the stack.
    private const int Piece = 64 * Vectors.Batch;

    /// <summary>A kernel of one component.</summary>
    public static Kernel Of<TCurve>(TCurve curve, double range, double? timeRange, double nugget)
        where TCurve : struct, ICurve => new([new KernelComponent<TCurve>(curve, range, timeRange)], nugget);

    public static Kernel Of(DampedCosine given) =>
        given.Smoothness == 0
            ? Of(new DampedCosineCurve(given.Frequency), given.Range, given.TimeRange, given.Nugget)
            : Of(new SmoothCurve(given.Smoothness), given.Range, given.TimeRange, given.Nugget);

    /// <summary>One row's correlations with some rows, among which it must be.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe double[] Correlations(Layout layout, int row, ReadOnlySpan<int> rows)
    {
        int length = Vectors.RoundUp(rows.Length);
        var buffer = new double[2 * length];
        for (int at = 0; at < rows.Length; at++)
            (buffer[at], buffer[length + at]) = (layout.Distance(row, rows[at]), layout.Lag(row, rows[at]));
        fixed (double* distances = buffer)
            Fill(distances, distances + length, distances, length);
        buffer[rows.LastIndexOf(row)] = 1;
        return buffer[..rows.Length];
    }

    /// <summary>Correlations for whole buffers. The length is a whole number of batches; <paramref name="lags"/> may be null.</summary>
    public unsafe void Fill(double* distances, double* lags, double* target, int length)
    {
        if (Components is [var only])
            only.Fill(distances, lags, 1 - Nugget, target, length);
        else
            FillWithSum(distances, lags, target, length);
    }

    /// <summary>The kernel as users see it: the nugget, and the ranges and shape of the component that reaches farthest.</summary>
    public DampedCosine Summary(double variance)
    {
        KernelComponent longest = Components.MaxBy(component => component.Range)!;
        return new DampedCosine
        {
            Variance = variance,
            Range = longest.Range,
            TimeRange = longest.TimeRange,
            Frequency = (longest.Shape as DampedCosineCurve?)?.Frequency ?? 0,
            Smoothness = (longest.Shape as SmoothCurve?)?.Smoothness ?? 0,
            Nugget = Nugget,
        };
    }

    /// <summary>Every component and the nugget, in words.</summary>
    public string Describe()
    {
        string WithShare(KernelComponent component) => $"{component.Describe()}, share {Format.Fixed(component.Share, 2)}";
        string components = Components is [var only] ? only.Describe() : string.Join(" plus ", Components.Select(WithShare));
        return $"{components}, nugget {Format.Fixed(Nugget, 2)}";
    }

    /// <summary>By value, so that a likelihood can tell that it has already factored a kernel.</summary>
    public bool Equals(Kernel? other) => other is not null && Nugget == other.Nugget && Components.AsSpan().SequenceEqual(other.Components);

    public override int GetHashCode() => HashCode.Combine(Nugget, Components[0]);

    // The target may be the distances' own buffer, so it is written only when every component has read them.
    private unsafe void FillWithSum(double* distances, double* lags, double* target, int length)
    {
        double* sum = stackalloc double[Piece];
        double* term = stackalloc double[Piece];
        for (int start = 0; start < length; start += Piece)
        {
            int count = Math.Min(Piece, length - start);
            var total = new Span<double>(sum, count);
            total.Clear();
            foreach (KernelComponent component in Components)
            {
                component.Fill(distances + start, lags is null ? null : lags + start, (1 - Nugget) * component.Share, term, count);
                Vectors.AddScaled(total, 1, new Span<double>(term, count));
            }

            total.CopyTo(new Span<double>(target + start, count));
        }
    }
}
