using ClusterInference.Data;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace OwnEstimator;

/// <summary>Least absolute deviations on a constant and some regressors, the first of which is the one of interest.</summary>
internal sealed class MedianRegression(Dataset data, string outcome, params string[] regressors)
{
    private const int Rounds = 60;

    private readonly Vector<double> y = CreateVector.Dense(data[outcome].ToNumbers());
    private readonly Matrix<double> x = CreateMatrix.DenseOfColumnArrays(
        regressors.Select(name => data[name].ToNumbers()).Append([.. Enumerable.Repeat(1.0, data.RowCount)])
    );

    /// <summary>The first regressor's coefficient on some rows; not finite if they do not identify it.</summary>
    public double Slope(IReadOnlyList<int> rows) =>
        Solve(CreateMatrix.DenseOfRowVectors(rows.Select(x.Row)), CreateVector.DenseOfEnumerable(rows.Select(row => y[row])))[0];

    /// <summary>Each row's influence on that coefficient: n J⁻¹x · sign(u) / 2, with Powell's estimate of J = Σ f(0 | x) xx′.</summary>
    public IEnumerable<double> Scores()
    {
        Vector<double> residuals = y - x * Solve(x, y);
        double bandwidth = residuals.InterquartileRange() * Math.Pow(y.Count, -0.2);
        Vector<double> density = residuals.Map(residual => Math.Abs(residual) <= bandwidth ? 0.5 / bandwidth : 0);
        Vector<double> influence = x * x.TransposeThisAndMultiply(Weighted(x, density)).Inverse().Column(0);
        return influence.Zip(residuals, (weight, residual) => y.Count * weight * Math.Sign(residual) / 2);
    }

    // Least squares with the weights 1 / |residual|, repeated, converges to least absolute deviations.
    private static Vector<double> Solve(Matrix<double> x, Vector<double> y)
    {
        double leastResidual = 1e-6 * y.StandardDeviation();
        Vector<double> weights = CreateVector.Dense(y.Count, 1.0),
            slopes = CreateVector.Dense<double>(x.ColumnCount);
        for (int round = 0; round < Rounds; round++)
        {
            Matrix<double> weighted = Weighted(x, weights);
            slopes = weighted.TransposeThisAndMultiply(x).Solve(weighted.TransposeThisAndMultiply(y));
            weights = (y - x * slopes).Map(residual => 1 / Math.Max(Math.Abs(residual), leastResidual));
        }

        return slopes;
    }

    private static Matrix<double> Weighted(Matrix<double> x, Vector<double> weights) =>
        x.MapIndexed((row, _, value) => weights[row] * value);
}
