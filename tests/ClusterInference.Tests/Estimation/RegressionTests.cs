using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Results;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Tests.Estimation;

public class RegressionTests
{
    [Theory]
    [InlineData("", 0.6920047012)]
    [InlineData(" | state", 0.29771730352)]
    public void County_estimates_match_R(string effects, double expected) =>
        Regression.Fit(TestData.Counties, TestData.CountyFormula + effects)["college"].ShouldBeNear(expected, 1e-9);

    [ExternalDataFact]
    public void Afghan_2SLS_matches_R() => Regression.Fit(TestData.Afghan, TestData.AfghanFormula)["attacks"].ShouldBeNear(-0.14483224766);

    [Fact]
    public void Weighted_2SLS_matches_the_textbook_formula() =>
        Expect.ForSeeds(seed =>
        {
            Dataset data = Synthetic.Table(seed);
            Matrix<double> x = data.Matrix("1", "w", "endog"),
                z = data.Matrix("1", "w", "z", "z2");
            Matrix<double> weights = CreateMatrix.DenseOfDiagonalVector(data.Vector("weight"));
            Matrix<double> fitted = z * (z.Transpose() * weights * z).Solve(z.Transpose() * weights * x);
            Vector<double> expected = (fitted.Transpose() * weights * x).Solve(fitted.Transpose() * weights * data.Vector("y"));

            RegressionFit fit = Regression.Fit(data, "y ~ w | endog ~ z + z2", new() { Weights = "weight" });
            fit.Coefficients.ShouldBeNear(expected, 1e-10);
            fit.Residuals.ShouldBeNear(data.Vector("y") - x * expected, 1e-10);
            Regression
                .FitMatrices(data.Vector("y"), data.Matrix("1", "w"), data.Matrix("endog"), data.Matrix("z", "z2"), data.Vector("weight"))
                .Coefficients.ShouldBeNear(expected, 1e-10);
        });

    [Theory]
    [InlineData("g", "C(g)")]
    [InlineData("g + a", "C(g) + C(a)")]
    [InlineData("unit + g + a + b", "C(unit) + C(g) + C(a) + C(b)")]
    [InlineData("unit + a^b + a", "C(unit) + C(a):C(b)")]
    public void Absorbed_effects_equal_explicit_dummies(string effects, string dummies) =>
        Expect.ForSeeds(seed =>
        {
            Dataset data = Synthetic.Table(seed);
            var options = new RegressionOptions { Weights = seed % 2 == 0 ? "weight" : null };
            RegressionFit absorbed = Regression.Fit(data, $"y ~ x | {effects} | endog ~ z", options);
            RegressionFit spelled = Regression.Fit(data, $"y ~ x + {dummies} | endog ~ z", options);
            absorbed["endog"].ShouldBeNear(spelled["endog"]);
            absorbed.Residuals.ShouldBeNear(spelled.Residuals, 1e-9);
            absorbed.ResidualDegreesOfFreedom.Should().Be(spelled.ResidualDegreesOfFreedom);
        });

    [Fact]
    public void Thousands_of_crossed_levels_leave_residuals_orthogonal_to_every_dummy()
    {
        var random = new Random(3);
        Dataset data = Synthetic
            .Table(1, 40_000)
            .Set("a", _ => random.Next(4000))
            .Set("b", _ => random.Next(2000))
            .Set("y", row => row("y") + 100 * Math.Sin(row("a")) + row("b"))
            .Set("absorbed", row => Math.Sqrt(row("a")) + Math.Cos(row("b")));
        RegressionFit fit = Regression.Fit(data, "y ~ x + absorbed | a + b + g");

        int[][] levels = [.. data.Groups("a"), .. data.Groups("b"), .. data.Groups("g")];
        levels.Max(rows => Math.Abs(rows.Sum(row => fit.Residuals[row]))).Should().BeLessThan(1e-6);
        fit.DroppedColumns.Should().Equal("absorbed");
        fit.ResidualDegreesOfFreedom.Should().Be(40_000 - 1 - (levels.Length - 2));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void A_dummy_trap_is_found_at_two_million_rows()
    {
        IEnumerable<int> rows = Enumerable.Range(0, 2_000_000);
        var data = new Dataset(
            Column.Numbers("y", rows.Select(i => Math.Sin(i))),
            Column.Numbers("x", rows.Select(i => Math.Cos(3.0 * i))),
            Column.Numbers("male", rows.Select(i => i % 3 == 0 ? 0.1 : 0)),
            Column.Numbers("female", rows.Select(i => i % 3 == 0 ? 0 : 0.1))
        );
        Regression.Fit(data, "y ~ x + male + female").DroppedColumns.Should().Equal("female");
        Regression.Fit(data, "y ~ x + male | female").DroppedColumns.Should().Equal("male");
    }

    [Theory]
    [InlineData(1e8)]
    [InlineData(1e-8)]
    public void Rank_is_judged_against_each_columns_own_length(double scale)
    {
        Dataset data = Synthetic.Table(2),
            scaled = data.Set("x", row => scale * row("x")).Set("fixed", row => scale * Math.Sqrt(row("g")));
        RegressionFit fit = Regression.Fit(scaled, "y ~ x + fixed + w | g + a");
        fit["x"].ShouldBeNear(Regression.Fit(data, "y ~ x + w | g + a")["x"] / scale, 1e-10);
        fit.DroppedColumns.Should().Equal("fixed");
        fit.Warnings.Should().ContainSingle(warning => warning.Kind == WarningKind.ColumnsDropped && warning.Message.Contains("'fixed'"));
        Expect.Refused(() => fit["fixed"], "*'fixed' was dropped*");
    }

    [Fact]
    public void One_row_mask_covers_every_column()
    {
        Dataset data = Synthetic.Table(4);
        Dataset Hole(Dataset table, string name, int at, double value) =>
            table.With(Column.Numbers(name, table[name].ToNumbers().Select((old, row) => row == at ? value : old)));
        Dataset holed = Hole(
            Hole(Hole(Hole(Hole(data, "y", 0, double.NaN), "z", 1, double.NaN), "a", 2, double.NaN), "weight", 3, 0),
            "v",
            9,
            double.NaN
        );
        var options = new RegressionOptions { Weights = "weight" };

        RegressionFit fit = Regression.Fit(holed, "y ~ x | a | endog ~ z", options);
        fit.DroppedRows.Should().Be(4);
        fit.Rows.Should().Equal(Enumerable.Range(4, 116));
        fit.Coefficients.Should().Equal(Regression.Fit(data.SelectRows(fit.Rows), "y ~ x | a | endog ~ z", options).Coefficients);
        fit.Warnings.Should().ContainSingle(warning => warning.Kind == WarningKind.RowsDropped);
    }

    [Fact]
    public void Thread_count_changes_no_bit()
    {
        Dataset data = Synthetic.Table(5, 50_000, 3000);
        Regression
            .Fit(data, "y ~ x + w | g + a", new() { MaxThreads = 1 })
            .Coefficients.Should()
            .Equal(Regression.Fit(data, "y ~ x + w | g + a", new() { MaxThreads = 3 }).Coefficients);
    }

    [Theory]
    [InlineData("y ~ x | endog + w ~ z", "*'w' is not identified*")]
    [InlineData("y ~ x | endog ~ I(2*x)", "*'endog' is not identified*")]
    [InlineData("y ~ x + endog | endog ~ z", "*'endog' has two roles*")]
    [InlineData("y ~ g | unit", "*collinear with the absorbed effects: 'g'*")]
    [InlineData("y ~ 0", "*no regressor*")]
    [InlineData("y ~ C(x)", "*as many parameters*")]
    [InlineData("y ~ I(x*1e200)", "*too large*Rescale*")]
    public void A_model_without_an_answer_is_refused(string formula, string message) =>
        Expect.Refused(() => Regression.Fit(Synthetic.Table(1), formula), message);

    [Fact]
    public void A_negative_weight_is_refused() =>
        Expect.Refused(() => Regression.Fit(Synthetic.Table(1), "y ~ w", new() { Weights = "x" }), "*weight column 'x'*row*negative*");
}
