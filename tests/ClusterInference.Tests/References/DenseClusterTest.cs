using ClusterInference.FewClusters;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;

namespace ClusterInference.Tests.References;

/// <summary>
/// IM, CRS or CCE on one partition, as a function of a few linear forms in the outcome: v = Forms · y − θ₀ · Shift. Under the null,
/// v is normal with mean 0 and covariance Forms · Σ · Forms′.
/// </summary>
/// <param name="Method">The test.</param>
/// <param name="Forms">For IM and CRS, the G rows w_g a_g′. For CCE, a′ and then the G cluster sums of a ⊙ Mu, scaled as CR1's.</param>
/// <param name="Shift">How far each form moves when the coefficient rises by 1.</param>
internal sealed record DenseClusterTest(FewClusterMethod Method, Matrix<double> Forms, Vector<double> Shift)
{
    public const double Level = 0.05;
    public const int Draws = 100_000;

    public int ClusterCount => Forms.RowCount - (Method == FewClusterMethod.Cce ? 1 : 0);

    /// <summary>The row weights of the estimate: Σ w_g a_g / Σ w_g, or a for CCE.</summary>
    public Vector<double> Influence => Method == FewClusterMethod.Cce ? Forms.Row(0) : Forms.ColumnSums() / Shift.Sum();

    public double RawPValue(Vector<double> y, double nullValue) => RawPValue([.. Forms * y - nullValue * Shift]);

    /// <summary>The chance under the null that the raw p-value is at most p: exact for IM and CCE, and simulated for CRS.</summary>
    public Func<double, double> NullLaw(Matrix<double> covariance)
    {
        if (Method == FewClusterMethod.Crs)
        {
            double[] simulated = [.. Simulate(covariance).Select(SignChanges)];
            return p => simulated.Count(each => each <= p) / (double)Draws;
        }

        Matrix<double> root = Root(covariance);
        return p => Tail(root, Critical(p));
    }

    /// <summary>The largest raw p-value, up to the level, at which the test rejects a true null no more often than a given size.</summary>
    public double Threshold(Func<double, double> law, double size)
    {
        if (law(Level) <= size)
            return Level;
        if (Method != FewClusterMethod.Crs)
            return Math.Exp(Brent.FindRoot(log => law(Math.Exp(log)) - size, Math.Log(1e-9), Math.Log(Level)));
        double unit = Math.Pow(2, 1 - ClusterCount);
        return Enumerable.Range(0, (int)(Level / unit) + 1).Select(count => count * unit).Last(p => law(p) <= size);
    }

    /// <summary>The simulated share of rejections, averaged over some distances of the truth from the null value.</summary>
    public double Power(Matrix<double> covariance, double threshold, double[] distances)
    {
        if (threshold == 0)
            return 0;
        double critical = Method == FewClusterMethod.Crs ? 0 : Critical(threshold);
        bool Rejects(double[] v) => Method == FewClusterMethod.Crs ? SignChanges(v) <= threshold : Math.Abs(Statistic(v)) >= critical;
        double[] Moved(double[] v, int draw) => [.. v.Select((value, g) => value + distances[draw % distances.Length] * Shift[g])];
        return Simulate(covariance).Select(Moved).Count(Rejects) / (double)Draws;
    }

    private double RawPValue(double[] v) =>
        Method == FewClusterMethod.Crs ? SignChanges(v) : 2 * StudentT.CDF(0, 1, ClusterCount - 1, -Math.Abs(Statistic(v)));

    // By bisection on the logarithm, since MathNet's own inverse fails far in the tail of few clusters.
    private double Critical(double p) =>
        Math.Exp(Bisection.FindRoot(log => 2 * StudentT.CDF(0, 1, ClusterCount - 1, -Math.Exp(log)) - p, -30, 30, 1e-10));

    private double Statistic(double[] v)
    {
        if (Method == FewClusterMethod.Cce)
            return v[0] / Math.Sqrt(v.Skip(1).Sum(sum => sum * sum));
        double mean = v.Average();
        return mean / Math.Sqrt(v.Sum(value => (value - mean) * (value - mean)) / (v.Length - 1) / v.Length);
    }

    /// <summary>
    /// The share of sign vectors whose sum is at least as far from zero. Changing the signs of a subset takes off twice its sum.
    /// </summary>
    private static double SignChanges(double[] v)
    {
        Span<double> subsetSums = stackalloc double[1 << v.Length];
        for (int g = 0; g < v.Length; g++)
        {
            for (int subset = 0; subset < 1 << g; subset++)
                subsetSums[subset + (1 << g)] = subsetSums[subset] + v[g];
        }

        (double total, int count) = (subsetSums[^1], 0);
        foreach (double sum in subsetSums)
            count += Math.Abs(total - 2 * sum) >= Math.Abs(total) ? 1 : 0;
        return count / (double)subsetSums.Length;
    }

    /// <summary>
    /// P(|t| > c) = P(v′Qv > 0), where Q is the squared numerator less c² times the squared denominator. One eigenvalue of R′QR is
    /// positive. With e_j the others' sizes relative to it, the chance is (2/π) ∫ Π (1 + e_j / sin² φ)^(−1/2) dφ from 0 to π/2.
    /// </summary>
    private double Tail(Matrix<double> root, double critical)
    {
        int size = Forms.RowCount;
        double Entry(int i, int j) =>
            Method == FewClusterMethod.Cce
                ? (i == j ? 1 : 0) * (i == 0 ? 1 : -critical * critical)
                : 1.0 / size - critical * critical * ((i == j ? 1 : 0) - 1.0 / size) / (size - 1);
        Matrix<double> form = root.Transpose() * CreateMatrix.Dense(size, size, Entry) * root;
        double[] roots = [.. ((form + form.Transpose()) / 2).Evd(Symmetricity.Symmetric).EigenValues.Select(value => value.Real).Order()];
        double Integrand(double angle) =>
            roots[..^1]
                .Aggregate(1.0, (product, other) => product / Math.Sqrt(1 + Math.Abs(other / roots[^1]) / Math.Pow(Math.Sin(angle), 2)));
        return 2 / Math.PI * Integrate.GaussLegendre(Integrand, 0, Math.PI / 2, 128);
    }

    private Matrix<double> Root(Matrix<double> covariance) => (Forms * covariance * Forms.Transpose()).SpectralPower(0.5);

    private double[][] Simulate(Matrix<double> covariance) =>
        (Root(covariance) * CreateMatrix.Random<double>(Forms.RowCount, Draws, 1)).ToColumnArrays();
}
