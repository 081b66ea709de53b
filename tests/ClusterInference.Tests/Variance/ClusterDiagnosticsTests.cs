using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Variance;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Tests.Variance;

public class ClusterDiagnosticsTests
{
    [Fact]
    public void Leverages_match_the_hat_matrix_with_explicit_dummies()
    {
        Dataset data = Synthetic.Table(1);
        ClusterDiagnostics diagnostics = ClusterDiagnostics.Compute(
            Regression.Fit(data, "y ~ x + w | unit + a", new() { Weights = "weight" }),
            "x",
            "g"
        );
        Matrix<double> design = data.Matrix("x", "w", "C(unit)", "c(a)").ScaleRows(data.Vector("weight").PointwiseSqrt());
        (Vector<double> hat, Vector<double> influence) = (design.Hat().Diagonal(), design.Estimator().Row(0).Normalize(2));
        double[] shares = [.. data.Groups("g").Select(rows => rows.Sum(row => influence[row] * influence[row]))];

        diagnostics.Clusters.Select(cluster => cluster.Leverage).ShouldBeNear(data.Groups("g").Select(rows => rows.Sum(row => hat[row])));
        diagnostics.Clusters.Select(cluster => cluster.PartialLeverage).ShouldBeNear(shares);
        diagnostics.EffectiveClusterCount.ShouldBeNear(8 / (1 + shares.Average(share => Math.Pow(8 * share - 1, 2))));
        diagnostics.LargestShare.Should().Be(data.Groups("g").Max(rows => rows.Length) / 120.0);
        diagnostics.TailIndex.Should().BeNull();
    }

    [Theory]
    [InlineData(200, 1.2, ClusterAdvice.ScoreSubsampling)]
    [InlineData(200, 4, ClusterAdvice.Cr1)]
    [InlineData(25, 4, ClusterAdvice.Cr3)]
    [InlineData(9, 4, ClusterAdvice.WildBootstrap)]
    public void Advice_follows_the_number_of_clusters_and_the_tail_of_their_sizes(int count, double tail, ClusterAdvice advice)
    {
        // Sizes at the quantiles of a Pareto distribution.
        int[] ids =
        [
            .. Enumerable
                .Range(0, count)
                .SelectMany(g => Enumerable.Repeat(g, (int)Math.Round(20 * Math.Pow((g + 0.5) / count, -1 / tail)))),
        ];
        ClusterDiagnostics diagnostics = ClusterDiagnostics.Compute(
            Regression.Fit(Synthetic.Table(1, ids.Length), "y ~ v"),
            "v",
            Partition.FromLabels(ids)
        );
        diagnostics.Advice.Should().Be(advice);
        diagnostics.Explanation.Should().Contain("because");
        if (count >= 200)
            diagnostics.TailIndex.ShouldBeNear(tail, 0.05);
    }

    [Fact]
    public void One_treated_cluster_gets_no_method()
    {
        RegressionFit fit = Regression.Fit(Synthetic.Table(1, 400, 30).Set("treated", row => row("g") == 4 ? 1 : 0), "y ~ treated");
        ClusterDiagnostics diagnostics = ClusterDiagnostics.Compute(fit, "treated", "g");
        diagnostics.Advice.Should().Be(ClusterAdvice.None);
        diagnostics.Clusters.Where(cluster => cluster.EstimateWithout is null).Select(cluster => cluster.Label).Should().Equal("4");
        diagnostics.ToString().Should().Contain("not identified");
    }
}
