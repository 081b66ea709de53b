using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Tests.Support;

/// <summary>Textbook dense formulas, as references for the library's shortcuts.</summary>
internal static class Dense
{
    public static Matrix<double> Identity(int size) => CreateMatrix.DenseIdentity<double>(size);

    /// <summary>A power of a symmetric matrix, with eigenvalues near zero left at zero.</summary>
    public static Matrix<double> SpectralPower(this Matrix<double> symmetric, double power)
    {
        var evd = ((symmetric + symmetric.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        return evd.EigenVectors
            * CreateMatrix.DenseOfDiagonalArray([.. evd.EigenValues.Select(value => value.Real > 1e-9 ? Math.Pow(value.Real, power) : 0)])
            * evd.EigenVectors.Transpose();
    }

    /// <summary>(X′X)⁺X′.</summary>
    public static Matrix<double> Estimator(this Matrix<double> x) =>
        x.TransposeThisAndMultiply(x).SpectralPower(-1).TransposeAndMultiply(x);

    public static Matrix<double> Hat(this Matrix<double> x) => x * x.Estimator();

    public static Matrix<double> ResidualMaker(this Matrix<double> x) => Identity(x.RowCount) - x.Hat();

    /// <summary>The matrix that maps y to the 2SLS coefficients.</summary>
    public static Matrix<double> TwoStage(this Matrix<double> x, Matrix<double> z) => (z * (z.Estimator() * x)).Estimator();

    public static Matrix<double> Block(this Matrix<double> matrix, int[] rows, int[] columns) =>
        CreateMatrix.Dense(rows.Length, columns.Length, (i, j) => matrix[rows[i], columns[j]]);

    public static Matrix<double> ScaleRows(this Matrix<double> matrix, Vector<double> scale) =>
        matrix.MapIndexed((i, _, value) => value * scale[i]);

    /// <summary>The CR0 variance of a′y, given the residuals.</summary>
    public static double Clustered(Vector<double> influence, Vector<double> residuals, IEnumerable<int[]> groups) =>
        groups.Sum(rows => Math.Pow(rows.Sum(row => influence[row] * residuals[row]), 2));

    public static Matrix<double> Euclidean(params double[][] axes) =>
        CreateMatrix.Dense(axes[0].Length, axes[0].Length, (i, j) => Math.Sqrt(axes.Sum(axis => Math.Pow(axis[i] - axis[j], 2))));

    /// <summary>Great-circle km by the haversine formula.</summary>
    public static Matrix<double> GreatCircle(double[] lon, double[] lat) =>
        CreateMatrix.Dense(lon.Length, lon.Length, (i, j) =>
            2
            * 6371.0088
            * Math.Asin(
                Math.Sqrt(
                    Math.Pow(double.SinPi((lat[i] - lat[j]) / 360), 2)
                        + double.CosPi(lat[i] / 180) * double.CosPi(lat[j] / 180) * Math.Pow(double.SinPi((lon[i] - lon[j]) / 360), 2)
                )
            )
        );

    public static IEnumerable<int[]> Subsets(int count, int size) =>
        size == 0
            ?
            [
                [],
            ]
            : Enumerable
                .Range(size - 1, count - size + 1)
                .SelectMany(last => Subsets(last, size - 1).Select(rest => (int[])[.. rest, last]));
}
