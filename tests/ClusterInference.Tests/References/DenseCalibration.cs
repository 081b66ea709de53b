using ClusterInference.Data;
using ClusterInference.FewClusters;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace ClusterInference.Tests.References;

/// <summary>
/// The default and the Efficient recipe for x in y ~ x + w on a planar map, as docs/learned-clusters.md and docs/efficient.md define
/// them. It starts from the table's columns and calls none of the library's numerical code.
/// </summary>
internal sealed class DenseCalibration
{
    private const double Level = DenseClusterTest.Level;

    private readonly bool efficient;
    private readonly Matrix<double> regressors;
    private readonly Matrix<double> coordinates;
    private readonly Matrix<double> withoutCoordinates;

    public DenseCalibration(Dataset data, bool efficient)
    {
        (this.efficient, Outcome, regressors) = (efficient, data.Vector("y"), data.Matrix("x", "w", "1"));
        coordinates = CreateMatrix.DenseOfColumnVectors(Centered(data.Vector("east")), Centered(data.Vector("north")));

        // The scale's terms join the mean, and so do the coordinates under Efficient.
        Vector<double>[] terms = ScaleTerms();
        Matrix<double> flat = regressors.Append(CreateMatrix.DenseOfColumnVectors(terms));
        Matrix<double> tilted = flat.Append(coordinates);

        // Efficient chooses its kind of kernel with one scale for all rows. That kind is then fitted jointly with the scale.
        Matrix<double> distances = data.Distances();
        int kind = efficient ? new DenseReml(distances, Outcome, tilted, [], 0 * Outcome).Maximize(0, 1, 2).Smoothness : 0;
        Main = new DenseReml(distances, Outcome, efficient ? tilted : flat, terms, 0 * Outcome).Maximize(kind);

        // The other mean is fitted at the same scale.
        DenseReml.Fit other = new DenseReml(distances, Outcome, efficient ? flat : tilted, [], Main.LogScale).Maximize(kind);
        (DenseReml.Fit withPlane, DenseReml.Fit without) = efficient ? (Main, other) : (other, Main);
        Vector<double> plane = coordinates * withPlane.Coefficients.SubVector(flat.ColumnCount, 2);
        (withoutCoordinates, UnderTrend) = (without.Covariance, withPlane.Covariance + plane.OuterProduct(plane));
    }

    public Vector<double> Outcome { get; }

    /// <summary>The joint fit of the kernel and the scale.</summary>
    public DenseReml.Fit Main { get; }

    /// <summary>The covariance that the candidates are simulated under. A fit with the coordinates in its mean brings its plane.</summary>
    public Matrix<double> Covariance => efficient ? UnderTrend : Main.Covariance;

    /// <summary>Σ₊ + mm′.</summary>
    public Matrix<double> UnderTrend { get; }

    public DenseClusterTest Test(FewClusterMethod method, int[][] clusters)
    {
        if (method == FewClusterMethod.Cce)
            return ClusteredError(clusters);
        Matrix<double> forms = CreateMatrix.DenseOfRowVectors(clusters.Select(ClusterEstimator));
        Vector<double> precisions = 1 / (forms * Main.Covariance * forms.Transpose()).Diagonal();
        Vector<double> weights = precisions.Map(precision => efficient ? Math.Min(precision, precisions.Median()) : 1);
        return new DenseClusterTest(method, forms.ScaleRows(weights), weights);
    }

    public double StandardError(DenseClusterTest test) => Math.Sqrt(test.Influence * Main.Covariance * test.Influence);

    /// <summary>
    /// 0.25, 0.75, …, 2.75 standard errors: of the full sample, or under Efficient of the candidate with the shortest interval.
    /// </summary>
    public double[] Alternatives(IEnumerable<int[][]> partitions)
    {
        double Width(DenseClusterTest test) => StudentT.InvCDF(0, 1, test.ClusterCount - 1, 1 - Level / 2) * StandardError(test);
        DenseClusterTest yardstick = efficient
            ? partitions.Select(clusters => Test(FewClusterMethod.Im, clusters)).MinBy(Width)
            : ClusteredError(partitions.First());
        return [.. Enumerable.Range(0, 6).Select(step => (0.25 + 0.5 * step) * StandardError(yardstick))];
    }

    /// <summary>A chosen test's null law: the worst over the covariances under which it must hold its level.</summary>
    public (Func<double, double> Law, bool TrendBinds) Calibrate(DenseClusterTest test)
    {
        Func<double, double> law = test.NullLaw(Covariance);
        if (efficient)
            return (test.Method == FewClusterMethod.Cce ? Worse(law, test.NullLaw(withoutCoordinates)) : law, false);
        Func<double, double> trending = test.NullLaw(UnderTrend);
        bool binds = trending(test.Threshold(law, Level)) > 1.2 * Level;
        return (binds ? Worse(law, trending) : law, binds);
    }

    private static Func<double, double> Worse(Func<double, double> first, Func<double, double> second) =>
        p => Math.Max(first(p), second(p));

    private static Vector<double> Centered(Vector<double> values) => values - values.Average();

    /// <summary>A linear spline in x with four knots, and the size of x with the controls partialled out.</summary>
    private Vector<double>[] ScaleTerms()
    {
        static double Quantile(Vector<double> values, double share) => values.QuantileCustom(share, QuantileDefinition.R7);
        static Vector<double> Trimmed(Vector<double> values) =>
            values.PointwiseMaximum(Quantile(values, 0.02)).PointwiseMinimum(Quantile(values, 0.98));
        Vector<double> x = Trimmed(regressors.Column(0));
        Vector<double> partialled = regressors.RemoveColumn(0).ResidualMaker() * regressors.Column(0);
        IEnumerable<Vector<double>> hinges = Enumerable.Range(1, 4).Select(knot => (x - Quantile(x, knot / 5.0)).PointwiseMaximum(0));
        return [.. hinges.Append(x).Append(Trimmed(partialled.PointwiseAbs())).Select(Centered)];
    }

    /// <summary>
    /// a_g over all rows: least squares in the cluster, or GLS with the coordinates as controls and half of the log scale.
    /// </summary>
    private Vector<double> ClusterEstimator(int[] rows)
    {
        Matrix<double> pick = Dense.Identity(Outcome.Count).Block(rows, [.. Enumerable.Range(0, Outcome.Count)]);
        if (!efficient)
            return (pick * regressors).Estimator().Row(0) * pick;
        Matrix<double> covariance = DenseReml.Covariance(Main.Correlation, 1, Main.LogScale / 2).Block(rows, rows);
        return RandomFields.GlsWeights(pick * regressors.Append(coordinates), covariance) * pick;
    }

    private DenseClusterTest ClusteredError(int[][] clusters)
    {
        (int rows, int count) = (Outcome.Count, clusters.Length);
        Vector<double> influence = regressors.Estimator().Row(0);
        Matrix<double> byCluster = CreateMatrix.Dense(count, rows, (g, row) => clusters[g].Contains(row) ? influence[row] : 0);
        double factor = count / (count - 1.0) * (rows - 1) / (rows - regressors.ColumnCount);
        Matrix<double> forms = influence.ToRowMatrix().Stack(Math.Sqrt(factor) * byCluster * regressors.ResidualMaker());
        return new DenseClusterTest(FewClusterMethod.Cce, forms, CreateVector.Dense(count + 1, form => form == 0 ? 1.0 : 0));
    }
}
