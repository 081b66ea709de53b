using ClusterInference.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Studies.Learned;

/// <summary>A Gaussian field over a map in two periods, correlated at exp(−1) between them. It shares no code with the fit.</summary>
internal sealed class Field(Matrix<double> mixing)
{
    private readonly double[][] rows = mixing.ToRowArrays();

    public static Field Exponential(Map map, double range) =>
        new(CreateMatrix.Dense(map.Count, map.Count, (a, b) => Math.Exp(-map.Distance(a, b) / range)).Cholesky().Factor);

    /// <summary>(I − 0.14 W)⁻¹v, where W links distinct places under 0.3 apart.</summary>
    public static Field Autoregressive(Map map) =>
        new(
            CreateMatrix
                .Dense(map.Count, map.Count, (a, b) => a == b ? 1
                    : map.Distance(a, b) < 0.3 ? -0.14
                    : 0)
                .Inverse()
        );

    /// <summary>The first period's values, then the second's.</summary>
    public double[] Draw(RandomStream random)
    {
        double serial = Math.Exp(-1);
        double[] first = random.Normals(rows.Length),
            second = random.Normals(rows.Length);
        second = Vectors.Combine([first, second], [serial, Math.Sqrt(1 - serial * serial)], rows.Length);
        return [.. rows.Select(row => Vectors.Dot(row, first)), .. rows.Select(row => Vectors.Dot(row, second))];
    }
}
