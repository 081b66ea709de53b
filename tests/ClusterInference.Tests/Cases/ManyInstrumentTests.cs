using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Results;
using ClusterInference.Variance;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Tests.Cases;

/// <summary>CR2 and CR3 with many instruments or restrictions take shortcuts, which must not change a number.</summary>
public class ManyInstrumentTests
{
    /// <summary>The values are those of release 0.2.0, which summed over every pair of restrictions.</summary>
    [Fact]
    [Trait("Speed", "Slow")]
    public void A_hundred_judges_keep_their_numbers()
    {
        RegressionFit fit = TestData.Case("judges100.csv").Fit("y ~ 1 | x ~ C(judge)");
        JointTestResult stage = fit.Cr2("g").FirstStages()[0].Robust;
        stage.Statistic.ShouldBeNear(28.607448857181087, 1e-10);
        stage.DegreesOfFreedom.ShouldBeNear(266.4781838767969, 1e-10);
        fit.Cr3("g")["x"].StandardError.ShouldBeNear(0.020249509807019603, 1e-10);
    }

    /// <summary>The clusters range from one row to more rows than restrictions, and from few to many more than the columns.</summary>
    [Theory]
    [InlineData(14, 5, "")]
    [InlineData(30, 9, "")]
    [InlineData(30, 9, "b")]
    [InlineData(20, 4, "unit")]
    [InlineData(70, 3, "")]
    [InlineData(70, 5, "b")]
    public void Hotellings_degrees_match_the_dense_formula(int clusters, int judges, string effect)
    {
        var random = new Random(clusters);
        Dataset data = Synthetic.Table(2, 150, clusters).Set("judge", _ => random.Next(judges)).With("alone", "(g == 1) * v");
        RegressionFit fit = data.Fit($"y ~ C(judge) + alone{(effect == "" ? "" : " | ")}{effect}");
        int q = judges - 1;
        Matrix<double> x = data.Matrix("c(judge)", "alone", effect == "" ? "1" : $"C({effect})"),
            residualMaker = x.ResidualMaker(),
            influence = x.Estimator().SubMatrix(0, q, 0, x.RowCount);

        // Each cluster's adjusted scores are linear forms in all the errors.
        Matrix<double> Forms(int[] rows) =>
            influence.Block([.. Enumerable.Range(0, q)], rows)
            * residualMaker.Block(rows, rows).SpectralPower(-0.5)
            * residualMaker.Rows(rows);
        Matrix<double>[] raw = [.. data.Groups("g").Select(Forms)];
        Matrix<double> root = raw.Select(own => own.TransposeAndMultiply(own)).Aggregate((a, b) => a + b).SpectralPower(-0.5);
        Matrix<double>[] forms = [.. raw.Select(own => root * own)];
        double variance = forms
            .SelectMany(g => forms.Select(h => g.TransposeAndMultiply(h)))
            .Sum(block => Math.Pow(block.Trace(), 2) + (block * block).Trace());
        fit.Cr2("g").TestJointly("C(judge)").DegreesOfFreedom.ShouldBeNear(q * (q + 1) / variance - q + 1);
    }

    [Theory]
    [InlineData("y ~ w | endog ~ z + C(judge)")]
    [InlineData("y ~ w | b | endog + x ~ z + z2 + C(judge)")]
    public void The_jackknife_of_small_clusters_equals_refitting(string formula)
    {
        // One judge sits in a single cluster, and is lost with it.
        var random = new Random(1);
        Dataset data = Synthetic.Table(3, 150, 30).Set("judge", row => row("g") == 2 && row("v") > 0 ? 99 : random.Next(25));
        data["judge"].ToNumbers().Should().Contain(99);
        RegressionFit fit = data.Fit(formula);
        RegressionFit[] without = [.. Enumerable.Range(0, 30).Select(g => data.Where($"g != {g}").Fit(formula))];
        foreach (string name in new[] { "endog", "w" })
            fit.Cr3("g")[name].StandardError.ShouldBeNear(Math.Sqrt(29.0 / 30 * without.Sum(part => Math.Pow(part[name] - fit[name], 2))));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void Past_the_limit_only_the_joint_test_is_refused()
    {
        var random = new Random(1);
        Dataset data = Synthetic.Table(1, 30_000, 6_000).Set("judge", _ => random.Next(70));
        RegressionFit fit = data.Fit("y ~ 1 | endog ~ C(judge)");
        Expect.Refused(() => fit.Cr2("g").FirstStages(), "*69 restrictions*6,000 clusters*the limit is 5e10*Use CR1 or CR3*");
        fit.Cr2("g")["endog"].ShouldWarn(WarningKind.WeakIdentification);
        fit.Cr3("g").FirstStages()[0].Robust.Statistic.ShouldBeNear(fit.Cr1("g").FirstStages()[0].Robust.Statistic, 0.02);
    }
}
