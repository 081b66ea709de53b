using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.InternalInstruments;
using ClusterInference.Results;

namespace ClusterInference.Tests.Estimation;

/// <summary>Absorbed slopes give what explicit columns give, in every method.</summary>
public class AbsorbedSlopeTests
{
    // One level of 'a' never varies in v, so its slope is an empty column.
    private static Dataset Table(int seed = 1) => Synthetic.Table(seed, 360, 12).With("v", "ifelse(a == 2, 2000, 2000 + v)");

    [Theory]
    [InlineData("unit[v]", "C(unit) + C(unit):v", null)]
    [InlineData("unit[v, east] + a", "C(unit) + C(a) + C(unit):v + C(unit):east", "weight")]
    [InlineData("a[v] + b", "C(a) + C(b) + C(a):v", "weight")]
    [InlineData("unit + a[v] + b[north]", "C(unit) + C(a) + C(b) + C(a):v + C(b):north", null)]
    [InlineData("g[b] + b", "C(g) + C(b) + C(g):b", null)]
    [InlineData("a^b[east]", "C(a):C(b) + C(a):C(b):east", null)]
    [Trait("Speed", "Slow")]
    public void Tests_match_explicit_columns(string effects, string columns, string? weights)
    {
        (RegressionFit absorbed, RegressionFit spelled) = (
            Table().Fit($"y ~ x + w | {effects}", weights),
            Table().Fit($"y ~ x + w + {columns}", weights)
        );
        absorbed.ResidualDegreesOfFreedom.Should().Be(spelled.ResidualDegreesOfFreedom);
        absorbed.FittedValues.ShouldBeNear(spelled.FittedValues);
        Func<RegressionFit, TestResult>[] methods =
        [
            fit => fit.Hc3()["x"],
            fit => fit.Cr2("g")["x"],
            fit => fit.Cr3("g")["x"],
            fit => fit.Im("x", "b"),
            fit => fit.ScoreSubsampling("x", "g").Headline,
            fit => fit.WildBootstrap("x", "g") with { StandardError = null },
            fit => fit.PairsBootstrap("x", "g", new() { Draws = 99 }) with { StandardError = null },
        ];
        foreach (Func<RegressionFit, TestResult> method in methods)
            method(absorbed).ShouldMatch(method(spelled), 1e-6);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void Poisson_instruments_and_learned_clusters_match_too()
    {
        Dataset data = Table().With("count", "floor(exp(y / 3))");
        data.FitPoisson("count ~ x | a[east] + b")
            .Cr0("g")["x"]
            .ShouldMatch(data.FitPoisson("count ~ x + C(b) + C(a) * east").Cr0("g")["x"], 1e-6);
        data.Fit("y ~ x | a[v] | endog ~ z + z2")
            .Cr3("g")["endog"]
            .ShouldMatch(data.Fit("y ~ x + C(a) * v | endog ~ z + z2").Cr3("g")["endog"], 1e-6);
        TestResult Learned(string formula) =>
            data.Fit(formula).LearnedClusters("x", data.Planar("east", "north"), new() { Draws = 2_000 }).Headline;
        Learned("y ~ x | b[w]").ShouldMatch(Learned("y ~ x + C(b) * w"), 1e-3);
    }

    [Theory]
    [InlineData(InternalIvModel.Outcome, "id[t] + t", "C(id):t | id + t")]
    [InlineData(InternalIvModel.DoublyRobust, "id[t]", "C(id):t | id")]
    [InlineData(InternalIvModel.Outcome, "t[w]", "C(t):w | t")]
    public void Internal_instruments_match_too(InternalIvModel model, string effects, string columns)
    {
        Dataset panel = Synthetic.DynamicPanel(1, 25, 9).Where("id > 0 | t < 2");
        var options = new InternalIvOptions { Model = model, ErrorCovariance = WorkingCovariance.Autoregressive(0.3) };
        foreach (InternalIvOptions recipe in new[] { options, options with { ErrorCovariance = null } })
            panel
                .Fit($"y ~ lag(y) | {effects}")
                .DynamicPanel("lag(y)", recipe)
                .Headline.ShouldMatch(panel.Fit($"y ~ lag(y) + {columns}").DynamicPanel("lag(y)", recipe).Headline, 1e-5);
    }

    [Fact]
    public void Many_secondary_slopes_are_solved_by_iteration()
    {
        var random = new Random(1);
        Dataset data = Synthetic.Table(1, 12_000).Set("p", _ => random.Next(1_800)).Set("q", _ => random.Next(800));
        RegressionFit fit = data.Fit("y ~ x | p + q[v]");
        Dataset residuals = data.With(fit.ToColumn("u", fit.Residuals)).With("uv", "u * v");
        foreach ((string effect, string column) in new[] { ("p", "u"), ("q", "u"), ("q", "uv") })
            residuals[effect]
                .ToNumbers()
                .Zip(residuals[column].ToNumbers())
                .GroupBy(pair => pair.First)
                .Max(level => Math.Abs(level.Sum(pair => pair.Second)))
                .Should()
                .BeLessThan(1e-8);
    }

    [Fact]
    public void Row_order_labels_and_a_slopes_units_change_nothing() =>
        Expect.ForSeeds(seed =>
        {
            static TestResult Run(Dataset data) => data.Fit("y ~ x | unit[v] + a[east]").Cr1("g")["x"];
            Run(Table(seed).Shuffled(seed).Relabelled("unit").With("v", "1e6 * v - 7")).ShouldMatch(Run(Table(seed)));
        });
}
