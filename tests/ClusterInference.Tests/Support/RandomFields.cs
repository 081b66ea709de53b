using ClusterInference.Data;
using ClusterInference.Dependence;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Tests.Support;

/// <summary>Gaussian fields over a table's east and north, and the dense covariance that a calibration fitted.</summary>
internal static class RandomFields
{
    public static Matrix<double> Distances(this Dataset data) => Dense.Euclidean(data["east"].ToNumbers(), data["north"].ToNumbers());

    /// <summary>Adds a column for each name, all independent, with a correlation that depends on distance.</summary>
    public static Dataset WithFields(this Dataset data, Func<double, double> correlation, int seed, params string[] names)
    {
        Matrix<double> root = data.Distances()
            .MapIndexed((i, j, distance) => i == j ? 1 : correlation(distance), Zeros.Include)
            .Cholesky()
            .Factor;
        Matrix<double> values = root * CreateMatrix.Random<double>(data.RowCount, names.Length, seed);
        return data.With([.. names.Select((name, at) => Column.Numbers(name, values.Column(at)))]);
    }

    /// <summary>variance · diag(σ) K diag(σ).</summary>
    public static Matrix<double> Covariance(this Dataset data, DampedCosine kernel, IReadOnlyList<double> scale, string time = null)
    {
        double[] times = time is null ? new double[data.RowCount] : data[time].ToNumbers();
        double Correlation(int i, int j, double distance) => i == j ? 1 : kernel.Correlation(distance, times[i] - times[j]);
        return data.Distances()
            .MapIndexed((i, j, distance) => kernel.Variance * scale[i] * scale[j] * Correlation(i, j, distance), Zeros.Include);
    }

    public static int[][] Groups(this Partition partition) =>
        [
            .. Enumerable
                .Range(0, partition.ClusterCount)
                .Select(cluster => Enumerable.Range(0, partition.RowCount).Where(row => partition.Assignments[row] == cluster).ToArray()),
        ];

    /// <summary>The row weights of the first column's GLS coefficient.</summary>
    public static Vector<double> GlsWeights(Matrix<double> regressors, Matrix<double> covariance)
    {
        Matrix<double> whitener = covariance.Cholesky().Factor.Inverse();
        return (whitener * regressors).NormalizeColumns(2).Estimator().Row(0) * whitener / (whitener * regressors.Column(0)).L2Norm();
    }

    /// <summary>The two-sided p-value of the one-sample t test of zero.</summary>
    public static double TTest(IEnumerable<double> values)
    {
        double[] all = [.. values];
        double mean = all.Average(),
            error = Math.Sqrt(all.Sum(value => (value - mean) * (value - mean)) / all.Length / (all.Length - 1));
        return 2 * MathNet.Numerics.Distributions.StudentT.CDF(0, 1, all.Length - 1, -Math.Abs(mean / error));
    }

    /// <summary>The share of sign changes whose sum is at least as far from zero.</summary>
    public static double SignTest(IEnumerable<double> values)
    {
        double[] all = [.. values];
        double Sum(int signs) => Math.Abs(all.Select((value, g) => ((signs >> g) & 1) == 0 ? value : -value).Sum());
        return Enumerable.Range(0, 1 << all.Length).Average(signs => Sum(signs) >= Sum(0) * (1 - 1e-12) ? 1.0 : 0);
    }
}
