using ClusterInference.Numerics;

namespace ClusterInference.Estimation;

/// <summary>
/// Functions of one cluster's I − H_gg, worked in the basis's columns: U′f(H_gg)v = f(B)U′v with B = U′U. An eigenvalue of 1
/// marks a direction that only this cluster identifies; inverses are Moore–Penrose, and give it zero.
/// </summary>
internal sealed class ClusterLeverage(HatBlock block)
{
    private readonly Spectrum spectrum = block.Spectrum();

    public int[] Columns { get; } = block.Columns;

    /// <summary>(I − B)⁺ times a local vector.</summary>
    public double[] Inverse(double[] local) => spectrum.Apply(static value => IsFull(value) ? 0 : 1 / (1 - value), Padded(local));

    /// <summary>(I − B)^(+1/2) times a local vector.</summary>
    public double[] InverseRoot(double[] local) =>
        spectrum.Apply(static value => IsFull(value) ? 0 : 1 / Math.Sqrt(1 - value), Padded(local));

    /// <summary>The part of a local vector in the directions that only this cluster identifies.</summary>
    public double[] Lost(double[] local) => spectrum.Apply(static value => IsFull(value) ? 1 : 0, Padded(local));

    /// <summary>B times a local vector.</summary>
    public double[] Gram(double[] local) => spectrum.Apply(static value => value, Padded(local));

    /// <summary>Whether a contrast is unidentified without this cluster.</summary>
    public bool AloneIdentifies(Target target)
    {
        double lostSquares = 0;
        for (int j = 0; j < spectrum.Values.Length; j++)
        {
            if (IsFull(spectrum.Values[j]))
                lostSquares += Math.Pow(Vectors.Dot(target.Direction, spectrum.Directions[j]), 2);
        }

        return lostSquares > 0 && Math.Sqrt(lostSquares) > Tolerances.LostShare * Vectors.Norm(target.Direction);
    }

    private static bool IsFull(double leverage) => leverage > Tolerances.FullLeverage;

    private double[] Padded(double[] local) =>
        local.Length == Columns.Length ? local : [.. local, .. new double[Columns.Length - local.Length]];
}
