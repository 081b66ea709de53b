using System.Runtime.CompilerServices;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Dependence;

/// <summary>f(h) = exp(−h) · cos(frequency · h).</summary>
internal readonly record struct DampedCosineCurve(double Frequency) : ICurve
{
    // A line puts no bound on the frequency, so it gets this one.
    private const double FastestOnLine = 5;

    private readonly double halfTurns = Frequency / Math.PI;

    /// <summary>Its shape is the squared share of the highest frequency, since the likelihood is flat in the frequency at zero.</summary>
    public static KernelFamily Family { get; } =
        new(
            [
                [0],
                [0.7],
            ],
            (shape, layout, range, timeRange, nugget) =>
            {
                // The kernel is positive definite in D dimensions up to the frequency tan(π / 2D).
                double highest = Math.Min(FastestOnLine, Math.Tan(Math.PI / (2 * layout.Dimensions)));
                return Kernel.Of(new DampedCosineCurve(highest * Math.Sqrt(Math.Max(0, shape[0]))), range, timeRange, nugget);
            }
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T At<T>(T spatial, T separation, T share)
        where T : unmanaged, ILanes<T>
    {
        T damped = share * LaneFunctions.ExpOfMinus(separation);
        return halfTurns > 0 ? damped * LaneFunctions.CosPi(separation * T.Of(halfTurns)) : damped;
    }

    public string Describe() => "frequency " + Format.Fixed(Frequency, 2);
}
