using ClusterInference.Numerics;

namespace ClusterInference.Estimation;

/// <summary>
/// The bread of the sandwich, (X̂′X̂)⁻¹ = (R′R)⁻¹. It defines the basis Q = X̂R⁻¹, in which the bread is the identity, so that badly
/// scaled regressors cost no accuracy. Covariances are held in that basis.
/// </summary>
/// <param name="root">The k columns of the upper triangle R.</param>
internal sealed class Bread(double[][] root)
{
    /// <summary>(R′R)⁻¹v.</summary>
    public double[] Times(double[] vector) => Triangular.SolveNormal(root, vector);

    /// <summary>ρ = R⁻ᵀr: the direction of a contrast in the basis, so that r′θ = ρ′(Rθ).</summary>
    public double[] Direction(double[] contrast) => Triangular.SolveTransposed(root, contrast);

    /// <summary>The columns of R, for this folder's own use.</summary>
    public double[][] Root => root;

    /// <summary>Rθ: coefficients in the basis.</summary>
    public double[] Coordinates(double[] coefficients) => Vectors.Combine(root, coefficients, root.Length);

    /// <summary>θ = R⁻¹c, from the leading coordinates.</summary>
    public double[] Coefficients(double[] coordinates) => Triangular.Solve(root[..coordinates.Length], coordinates);

    /// <summary>R_jj: up to its sign, the length of what the earlier regressors leave of one.</summary>
    public double Pivot(int index) => root[index][index];

    /// <summary>k columns, one per regressor, times R⁻¹. Sums of rows of X̂ become the same sums of rows of Q.</summary>
    public double[][] ToBasis(double[][] columns) => [.. Enumerable.Range(0, root.Length).Select(j => ToBasis(columns, j))];

    /// <summary>Column j of that product.</summary>
    public double[] ToBasis(double[][] columns, int j) =>
        Vectors.Combine(columns, Triangular.Solve(root, Vectors.Unit(root.Length, j)), columns[0].Length);
}
