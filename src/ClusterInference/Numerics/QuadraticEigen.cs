using System.Numerics;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace ClusterInference.Numerics;

/// <summary>The roots of det(A − dB + d²C) = 0 for q × q matrices, held by columns, of which A is invertible.</summary>
internal static class QuadraticEigen
{
    /// <summary>The 2q roots, as the reciprocals of the eigenvalues of the companion matrix [A⁻¹B, −A⁻¹C; I, 0].</summary>
    public static Complex[] Roots(double[][] a, double[][] b, double[][] c)
    {
        // MathNet's matrices would use whichever provider the process or its environment has chosen.
        ManagedLinearAlgebraProvider managed = ManagedLinearAlgebraProvider.Instance;
        int count = a.Length,
            order = 2 * count;
        double[] top = [.. b.SelectMany(column => column), .. c.SelectMany(column => Vectors.Scaled(column, -1))];
        managed.LUSolve(order, [.. a.SelectMany(column => column)], count, top);
        double[] companion =
        [
            .. top.Chunk(count).SelectMany((upper, j) => upper.Concat(j < count ? Vectors.Unit(count, j) : new double[count])),
        ];

        var values = new Complex[order];
        managed.EigenDecomp(false, order, companion, new double[companion.Length], values, new double[companion.Length]);
        return Array.ConvertAll(values, value => 1 / value);
    }
}
