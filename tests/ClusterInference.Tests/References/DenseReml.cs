using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Tests.References;

/// <summary>
/// Restricted maximum likelihood for y ~ N(Xβ, Σ), with whole n × n matrices. Σ = diag(σ) K diag(σ), where K is a kernel with a
/// nugget and log σ = offset + Sγ. The parameters are the log range, the squared frequency, the nugget, the log variance and γ.
/// </summary>
/// <param name="distances">n × n.</param>
/// <param name="y">The outcome.</param>
/// <param name="mean">X, of full column rank.</param>
/// <param name="scaleTerms">The columns of S, centred.</param>
/// <param name="offset">The part of log σ that is given.</param>
internal sealed class DenseReml(
    Matrix<double> distances,
    Vector<double> y,
    Matrix<double> mean,
    Vector<double>[] scaleTerms,
    Vector<double> offset
)
{
    private const int KernelParameters = 4;

    /// <summary>The best fit over some kernels: 0 is the damped cosine, and 1 and 2 are Matérn's.</summary>
    public Fit Maximize(params int[] smoothnesses) =>
        (from smoothness in smoothnesses from share in new[] { 0.03, 0.3 } select Climb(smoothness, share)).MaxBy(fit => fit.LogLikelihood);

    /// <summary>
    /// Average-information steps. With P as in <see cref="At"/> and D_k = ∂Σ/∂θ_k, the score is ½ (y′P D_k P y − tr P D_k), and the
    /// information is ½ y′P D_k P D_l P y. A parameter that presses on its bound is held there.
    /// </summary>
    private Fit Climb(int smoothness, double shareOfMap)
    {
        double width = distances.Enumerate().Max();
        double variance = (mean.ResidualMaker() * y).PointwisePower(2).Average();
        double[] lower = [-50, 0, smoothness == 0 ? 0 : 1e-4, -50, .. scaleTerms.Select(_ => -50.0)];
        double[] upper = [Math.Log(width) + 3, smoothness == 0 ? 1 : 0, 1, 50, .. scaleTerms.Select(_ => 50.0)];
        Fit fit = At(smoothness, [Math.Log(shareOfMap * width), 0, 0.2, Math.Log(variance), .. scaleTerms.Select(_ => 0.0)]);
        for (int iteration = 0; iteration < 200; iteration++)
        {
            double[] point = fit.Point;
            Vector<double> py = fit.Projection * y;
            Matrix<double>[] slopes = [.. point.Select((_, k) => Slope(fit, k))];
            double[] score = [.. slopes.Select(slope => (py * slope * py - fit.Projection.PointwiseMultiply(slope).RowSums().Sum()) / 2)];
            int[] free = [.. Enumerable.Range(0, point.Length).Where(k => score[k] > 0 ? point[k] < upper[k] : point[k] > lower[k])];
            Matrix<double> moved = CreateMatrix.DenseOfColumnVectors(free.Select(k => slopes[k] * py));
            Vector<double> gradient = CreateVector.DenseOfEnumerable(free.Select(k => score[k]));
            Vector<double> step = (moved.Transpose() * fit.Projection * moved / 2).Solve(gradient);

            // Twice the gain that the step promises.
            if (step * gradient < 1e-5)
                return fit;

            Fit next = null;
            for (double length = Math.Min(1, 1 / step.InfinityNorm()); !(next?.LogLikelihood >= fit.LogLikelihood); length /= 2)
            {
                double[] trial = [.. point];
                foreach ((int at, int k) in free.Index())
                    trial[k] = Math.Clamp(point[k] + length * step[at], lower[k], upper[k]);
                next = At(smoothness, trial);
            }

            fit = next;
        }

        throw new InvalidOperationException("The dense likelihood did not converge.");
    }

    private Matrix<double> Slope(Fit fit, int parameter)
    {
        const double Step = 1e-7;
        double[] point = [.. fit.Point.Select((value, k) => k == parameter ? value + Step : value)];
        Matrix<double> correlation = parameter < 3 ? Correlation(fit.Smoothness, point) : fit.Correlation;
        return (Covariance(correlation, Math.Exp(point[3]), LogScale(point)) - fit.Covariance) / Step;
    }

    /// <summary>
    /// −2 log L = (n − p) log 2π + log |Σ| + log |X′Σ⁻¹X| − log |X′X| + y′Py, with P = Σ⁻¹ − Σ⁻¹X(X′Σ⁻¹X)⁻¹X′Σ⁻¹.
    /// </summary>
    private Fit At(int smoothness, double[] point)
    {
        Matrix<double> correlation = Correlation(smoothness, point);
        Matrix<double> covariance = Covariance(correlation, Math.Exp(point[3]), LogScale(point));
        var factor = covariance.Cholesky();
        Matrix<double> inverse = factor.Solve(Dense.Identity(y.Count));
        Matrix<double> weighted = mean.Transpose() * inverse;
        var information = (weighted * mean).Cholesky();
        Matrix<double> gls = information.Solve(weighted);
        Matrix<double> projection = inverse - weighted.Transpose() * gls;
        double deviance =
            (y.Count - mean.ColumnCount) * Math.Log(2 * Math.PI)
            + factor.DeterminantLn
            + information.DeterminantLn
            - (mean.Transpose() * mean).Cholesky().DeterminantLn
            + y * projection * y;
        return new Fit(smoothness, point, -deviance / 2, correlation, covariance, projection, LogScale(point), gls * y);
    }

    private Vector<double> LogScale(double[] point) =>
        scaleTerms.Index().Aggregate(offset, (sum, term) => sum + point[KernelParameters + term.Index] * term.Item);

    private Matrix<double> Correlation(int smoothness, double[] point)
    {
        (double range, double frequency, double nugget) = (Math.Exp(point[0]), Math.Sqrt(point[1]), point[2]);
        double Curve(double h) =>
            Math.Exp(-h)
            * smoothness switch
            {
                0 => Math.Cos(frequency * h),
                1 => 1 + h,
                _ => 1 + h + h * h / 3,
            };
        return distances.MapIndexed((i, j, distance) => i == j ? 1 : (1 - nugget) * Curve(distance / range), Zeros.Include);
    }

    /// <summary>variance · diag(σ) K diag(σ).</summary>
    public static Matrix<double> Covariance(Matrix<double> correlation, double variance, Vector<double> logScale) =>
        variance * correlation.PointwiseMultiply(logScale.PointwiseExp().OuterProduct(logScale.PointwiseExp()));

    /// <summary>One point of the likelihood, with K, Σ, P, log σ and the GLS estimate of β there.</summary>
    internal sealed record Fit(
        int Smoothness,
        double[] Point,
        double LogLikelihood,
        Matrix<double> Correlation,
        Matrix<double> Covariance,
        Matrix<double> Projection,
        Vector<double> LogScale,
        Vector<double> Coefficients
    )
    {
        public double Range => Math.Exp(Point[0]);

        public double Frequency => Math.Sqrt(Point[1]);

        public double Nugget => Point[2];

        public double Variance => Math.Exp(Point[3]);
    }
}
