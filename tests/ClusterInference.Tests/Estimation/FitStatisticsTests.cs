using ClusterInference.Data;
using ClusterInference.Estimation;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Tests.Estimation;

public class FitStatisticsTests
{
    private static readonly Dataset Table = Synthetic.Table(1);

    [Theory]
    [InlineData("y ~ x + w", true)]
    [InlineData("y ~ 0 + x + w", false)]
    [InlineData("y ~ 0 + C(a) + x", true)]
    [InlineData("y ~ w | endog ~ z", true)]
    public void R_squared_and_the_RMSE_follow_their_definitions(string formula, bool centered)
    {
        RegressionFit fit = Table.Fit(formula, "weight");
        (Vector<double> y, Vector<double> w, Vector<double> u) = (
            Table.Vector("y"),
            Table.Vector("weight"),
            CreateVector.Dense([.. fit.Residuals])
        );
        double residual = w * u.PointwisePower(2),
            total = w * (y - (centered ? w * y / w.Sum() : 0)).PointwisePower(2),
            degrees = 120 - fit.Coefficients.Count;
        fit.RSquared.ShouldBeNear(1 - residual / total);
        fit.AdjustedRSquared.ShouldBeNear(1 - residual / degrees / (total / (centered ? 119 : 120)));
        fit.RootMeanSquaredError.ShouldBeNear(Math.Sqrt(residual / w.Average() / degrees));
        fit.WithinRSquared.Should().BeNull();
    }

    [Fact]
    public void A_polynomial_in_years_has_the_R_squared_of_the_centred_one()
    {
        var random = new Random(1);
        Dataset data = Dataset.FromRecords(
            Enumerable.Range(0, 25_000).Select(_ => new { year = 1996 + random.Next(3), y = 11 + random.NextDouble() })
        );
        data.Fit("y ~ year + I(year^2)").RSquared!.Value.Should().BeApproximately(data.Fit("y ~ C(year)").RSquared!.Value, 1e-7);
    }

    [Fact]
    public void Fitted_values_hold_the_offset_and_go_back_to_their_rows()
    {
        Dataset data = Table.Set("x", row => row("v") > 1 ? double.NaN : row("x"));
        RegressionFit fit = data.Fit("y ~ x + offset(w)");
        double[] expected = data.Set("f", row => fit["(Intercept)"] + fit["x"] * row("x") + row("w"))["f"].ToNumbers();
        fit.ToColumn("f", fit.FittedValues).ToNumbers().Should().Equal(expected, (a, b) => a.Equals(b) || Math.Abs(a - b) < 1e-12);
        Expect.Refused(() => fit.ToColumn("f", [1.0]), "*Give one for each*");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Effects_are_the_coefficients_of_explicit_columns(bool isPoisson)
    {
        Dataset data = Table.With("y", "exp(y / 4)").With("v", "v + 50");
        RegressionFit Fit(string formula) => isPoisson ? data.FitPoisson(formula, "weight") : data.Fit(formula, "weight");
        (RegressionFit absorbed, RegressionFit spelled) = (
            Fit("y ~ x + offset(w / 9) | b + g[v, east]"),
            Fit("y ~ 0 + x + offset(w / 9) + C(b) + C(g) + C(g):v + C(g):east")
        );
        absorbed.Effects.Select(effect => effect.Name).Should().Equal("b", "g", "g[v]", "g[east]");
        string[] patterns = ["C(b)[#]", "C(g)[#]", "C(g)[#]:v", "C(g)[#]:east"];
        foreach ((EffectEstimates effect, string pattern) in absorbed.Effects.Zip(patterns))
        {
            effect.Estimates.ShouldBeNear(
                effect.Levels.Select(level => (pattern, level) == ("C(g)[#]", "0") ? 0 : spelled[pattern.Replace("#", level)]),
                1e-6
            );
            effect.Warnings.Should().BeEmpty();
        }

        absorbed.RSquared.HasValue.Should().Be(!isPoisson);
    }

    [Fact]
    public void Effects_that_are_not_unique_say_so() =>
        Table.Fit("y ~ x | unit + g").Effects[1].Warnings.Single().Message.Should().Contain("7 more");
}
