using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Results;

namespace ClusterInference.Tests.Cases;

/// <summary>Absorbed slopes on raw years and date codes give what explicit columns of a small, centred time give.</summary>
public class RawTrendTests
{
    private const string Cubic = "C(id) * (s + I(s^2) + I(s^3))";

    [Theory]
    [InlineData("id[year, I(year^2), I(year^3)]")]
    [InlineData("id[t, I(t^2), I(t^3)]")]
    public void A_cubic_in_the_year_is_kept(string effects)
    {
        RegressionFit fit = TestData.Case("cubic_trends.csv").Fit($"y ~ x | {effects}");
        fit["x"].ShouldBeNear(0.7363065);
        fit.Warnings.Should().BeEmpty();
    }

    [Theory]
    [InlineData("2011 + t", "id[d, I(d^2), I(d^3)]", Cubic)]
    [InlineData("2011 + t", "id[I(d^3), d, I(d * d)]", Cubic)]
    [InlineData("2011 + t", "id[d, I(d^2 / 100), I((d / 1000)^3)]", Cubic)]
    [InlineData("2011 + t", "id[d, I((d - 1)^2), I((d - 2)^3)]", Cubic)]
    [InlineData("2011 + t", "id[d, square, cube] + t", Cubic + " + C(t)")]
    [InlineData("2011 + t / 12", "id[d, I(d^2), I(d^3)]", Cubic)]
    [InlineData("2011 + t", "id[d, I(d^2), I(d^3), I(d^4), I(d^5)]", "C(id) * (s + I(s^2) + I(s^3) + I(s^4) + I(s^5))")]
    [InlineData("201901 + t", "id[w, d, I(d^2), I(d^3)]", Cubic + " + C(id):w")]
    [InlineData("201907 + t + 88 * (t > 5)", "id[d, I(d^2), I(d^3)]", Cubic)]
    [InlineData("20190301 + t", "id[d, I(d^2), I(d^3)]", Cubic)]
    [InlineData("1600000000000 + t", "id[d]", "C(id) * s")]
    [InlineData("201901 + t", "id + a[d, I(d^2), I(d^3)]", "C(id) + C(a) * (s + I(s^2) + I(s^3))")]
    [InlineData("201901 + t", "id[d] + region[I(d^2), I(d^3)] + t", "C(id) * s + C(region):I(s^2) + C(region):I(s^3) + C(t)")]
    [InlineData("201901 + t", "id[d] + region[d, I(d^2)]", "C(id) * s + C(region):I(s^2)")]
    [Trait("Speed", "Slow")]
    public void Raw_times_match_centred_columns(string time, string effects, string columns)
    {
        Dataset data = Panel(time);
        foreach (string weights in new[] { null, "weight" })
        {
            RegressionFit absorbed = data.Fit($"y ~ x | {effects}", weights),
                spelled = data.Fit($"y ~ x + {columns}", weights);
            absorbed.Warnings.Should().BeEmpty();
            absorbed.ResidualDegreesOfFreedom.Should().Be(spelled.ResidualDegreesOfFreedom);
            absorbed.Cr3("id")["x"].ShouldMatch(spelled.Cr3("id")["x"], 1e-6);
        }

        TestResult Poisson(string formula) => data.FitPoisson(formula).Cr0("id")["x"];
        Poisson($"count ~ x | {effects}").ShouldMatch(Poisson($"count ~ x + {columns}"), 1e-6);
    }

    [Fact]
    public void Levels_that_are_too_short_for_a_power_do_without_it_quietly()
    {
        Dataset data = Panel("201901 + t").Where("id > 2 | t < id + 1");
        RegressionFit fit = data.Fit("y ~ x | id[d, square, cube]"),
            spelled = data.Fit($"y ~ x + {Cubic}");
        fit.Warnings.Should().NotContain(warning => warning.Kind == WarningKind.ColumnsDropped);
        fit.ResidualDegreesOfFreedom.Should().Be(spelled.ResidualDegreesOfFreedom);
        fit["x"].ShouldBeNear(spelled["x"]);
    }

    [Theory]
    [InlineData("id[I(d^2 / 4), d]")]
    [InlineData("id[d] + region[I(d^2 / 4)]")]
    public void The_estimates_are_slopes_on_the_variables_as_written(string effects)
    {
        Dataset data = Panel("2011 + t").With("y", "2 * x + id + (id - 3) * d + (region + 1) * d^2 / 4");
        IReadOnlyList<EffectEstimates> estimates = data.Fit($"y ~ x | {effects}").Effects;
        EffectEstimates square = estimates.Single(effect => effect.Name.Contains('^'));
        estimates.Single(effect => effect.Name == "id[d]")["7"].ShouldBeNear(4, 1e-5);
        square[square.Name.StartsWith("id", StringComparison.Ordinal) ? "7" : "1"].ShouldBeNear(2);
    }

    [Theory]
    [InlineData("id[d, I(d - id)]", "*'I(d-id)' was dropped in 12 of the 12 levels of 'id'*")]
    [InlineData("id[region]", "*'region' was dropped in 12 of the 12 levels of 'id'*")]
    [InlineData("id[d, square, I((d - 1)^3)]", "*'I((d-1)^3)' was dropped in 12 of*subtract a typical value*")]
    [InlineData("id[I(0.5 + 1e11 * (id < 3) + t)]", "*was dropped in 3 of the 12 levels*")]
    public void A_lost_slope_is_named(string effects, string message)
    {
        Dataset data = Panel("201901 + t");
        foreach (RegressionFit fit in new[] { data.Fit($"y ~ x | {effects}"), data.FitPoisson($"count ~ x | {effects}") })
        {
            fit.Warnings.Single(warning => warning.Kind == WarningKind.ColumnsDropped).Message.Should().Match(message);
            fit.Cr1("id")["x"].Warnings.Should().Contain(fit.Warnings);
        }
    }

    [Fact]
    public void A_power_stored_in_single_precision_is_named_with_the_term_that_mends_it()
    {
        Dataset data = Panel("2011 + t").Set("cube", row => (float)row("cube")).Set("square", row => (float)row("square"));
        data.Fit("y ~ x | id[d, square, cube]").Warnings.Should().ContainSingle().Which.Message.Should().Match("*'cube'*Write I(d^3) in*");
        RegressionFit mended = data.Fit("y ~ x | id[d, square, I(d^3)]");
        mended.Warnings.Should().BeEmpty();
        mended["x"].ShouldBeNear(data.Fit($"y ~ x + {Cubic}")["x"]);
    }

    /// <summary>Twelve units in three regions over twelve periods t. The time is d, and s is d standardised.</summary>
    private static Dataset Panel(string time) =>
        Synthetic
            .Table(1, 144)
            .With(Column.Numbers("id", Enumerable.Range(0, 144).Select(row => row / 12)))
            .With(Column.Numbers("t", Enumerable.Range(0, 144).Select(row => row % 12)))
            .With("region", "floor(id / 4)")
            .With("d", time)
            .With("s", "scale(d)")
            .With("square", "d * d")
            .With("cube", "d * d * d")
            .With("count", "1 + floor(3 * exp(y / 3))");
}
