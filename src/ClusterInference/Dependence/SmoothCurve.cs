using System.Runtime.CompilerServices;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Dependence;

/// <summary>
/// Matérn's curves of order 3/2 and 5/2 over the map: f = p(s) · exp(−h), with p = 1 + s or 1 + s + s²/3. Time enters through the
/// exponential alone, because a smooth function of the sum of two separations is not positive definite.
/// </summary>
/// <param name="Smoothness">1 or 2.</param>
internal readonly record struct SmoothCurve(int Smoothness) : ICurve
{
    // Without some noise, close places would be almost perfectly correlated, and GLS would rest on their differences alone.
    private const double LeastNugget = 1e-4;

    private readonly double quadratic = Smoothness == 2 ? 1.0 / 3 : 0;

    public static KernelFamily[] Families { get; } = [Family(1), Family(2)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T At<T>(T spatial, T separation, T share)
        where T : unmanaged, ILanes<T>
    {
        T polynomial = T.MultiplyAdd(T.MultiplyAdd(T.Of(quadratic), spatial, T.Of(1)), spatial, T.Of(1));
        return share * polynomial * LaneFunctions.ExpOfMinus(separation);
    }

    public string Describe() => "smoothness " + Format.Count(Smoothness);

    private static KernelFamily Family(int smoothness) =>
        new(
            [
                [],
            ],
            (_, _, range, timeRange, nugget) => Kernel.Of(new SmoothCurve(smoothness), range, timeRange, nugget)
        )
        {
            LeastNugget = LeastNugget,
        };
}
