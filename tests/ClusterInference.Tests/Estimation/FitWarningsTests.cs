using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Results;
using ClusterInference.Variance;

namespace ClusterInference.Tests.Estimation;

/// <summary>Formulas and data that fit without an error but do not mean what they seem to.</summary>
public class FitWarningsTests
{
    private static readonly Dataset Panel = Synthetic
        .DynamicPanel(1, 40, 6)
        .Set("k", row => Math.Floor(Math.Abs(10 * row("z2"))) % 3)
        .Set("big", row => 20 + row("endog"));

    [Theory]
    [InlineData("y ~ w + endog:w | endog ~ z")]
    [InlineData("y ~ w + w:endog | id + t | endog ~ z + z2")]
    [InlineData("y ~ 0 + w + I((endog - 1)^2 * w) | endog ~ z")]
    [InlineData("y ~ log(big) + I(big^2) + I(big > 20) | big ~ z")]
    [InlineData("y ~ w + log(big):w | log(big) ~ z")]
    [InlineData("y ~ w + `my x`:w | `my x` ~ z")]
    public void The_formula_that_a_warning_suggests_fits_and_is_sound(string formula)
    {
        Dataset data = Panel.Set("my x", row => row("endog"));
        string message = Regression.Fit(data, formula).Warnings.Single(warning => warning.Kind == WarningKind.NotExogenous).Message;
        RegressionFit mended = Regression.Fit(data, message.Split("as in: ")[1]);
        mended.Warnings.Select(warning => warning.Kind).Should().NotContain(WarningKind.NotExogenous);
        mended.EndogenousNames.Count.Should().BeGreaterThan(1);
    }

    [Fact]
    public void An_endogenous_regressor_that_the_controls_explain_is_not_blamed_on_its_instrument()
    {
        Expect.Refused(
            () => Regression.Fit(Panel, "y ~ C(k) + C(k):endog | endog ~ z"),
            "*it is collinear with earlier columns*y ~ C(k) | endog + C(k):endog ~ z + C(k):z"
        );
        Expect.Refused(() => Regression.Fit(Panel, "y ~ w | t | I(2*t) ~ z"), "*it is collinear with the absorbed effects*");
    }

    [Theory]
    [InlineData("y ~ w | endog ~ z + I(endog > 0)", WarningKind.NotExogenous, "Used as an instrument*'I(endog>0)'*")]
    [InlineData("y ~ w | I(endog > 0) | endog ~ z", WarningKind.NotExogenous, "*absorbed effect*'I(endog>0)'*")]
    [InlineData("y ~ x + I(y > 0):w", WarningKind.NotExogenous, "*same row's outcome*")]
    [InlineData("y ~ w + product | endog ~ z", WarningKind.NotExogenous, "'product'*'w' times 'endog'*")]
    [InlineData("y ~ hundredth | endog ~ z", WarningKind.NotExogenous, "'hundredth'*a function of 'endog'*")]
    [InlineData("y ~ high | endog ~ z", WarningKind.NotExogenous, "'high'*a function of 'endog'*")]
    [InlineData("y ~ big | logged ~ z", WarningKind.NotExogenous, "'big'*a function of 'logged'*")]
    [InlineData("y ~ centred | k | endog ~ z", WarningKind.NotExogenous, "'centred'*'k' times 'endog'*")]
    [InlineData("y ~ w | endog ~ product", WarningKind.NotExogenous, "'product'*'w' times 'endog'*")]
    [InlineData("y ~ I(0 < x < 1)", WarningKind.MisreadTerm, "'0<x<1' is not a range*")]
    [InlineData("y ~ w + square | endog ~ z", WarningKind.NotExogenous, "'square'*a function of 'endog'*")]
    [InlineData("y ~ x*w - x:z | id - t | endog ~ z - z2", WarningKind.MisreadTerm, "*'x:z', 't', 'z2'*")]
    [InlineData("y ~ I(C(k) * x)", WarningKind.MisreadTerm, "'I(C(k)*x)' is used as one number*")]
    [InlineData("y ~ x + C(t^k)", WarningKind.MisreadTerm, "'C(t^k)' raises one column to the power of another*C(a):C(b)*")]
    [InlineData("y ~ x | factor(t^k)", WarningKind.MisreadTerm, "'factor(t^k)' raises one column*")]
    [InlineData("y ~ x + name", WarningKind.SimilarIds, "In 'name'*")]
    [InlineData("y ~ x | name^k", WarningKind.SimilarIds, "In 'name'*")]
    [InlineData(
        "y ~ x + I(2 * x) + I(0 * x)",
        WarningKind.ColumnsDropped,
        "Dropped as collinear with earlier columns: 'I(2*x)'. Dropped as zero in every fitted row: 'I(0*x)'."
    )]
    [InlineData("y ~ x + t | t", WarningKind.ColumnsDropped, "Dropped as collinear with the absorbed effects: 't'.")]
    public void A_doubtful_model_is_warned_of(string formula, WarningKind kind, string message)
    {
        Dataset data = Panel
            .Set("product", row => Math.Round(row("endog") * row("w"), 3))
            .Set("hundredth", row => Math.Round(Math.Pow(row("endog"), 2) / 100, 5))
            .Set("high", row => row("endog") > 1 ? 1 : 0)
            .Set("logged", row => Math.Log(row("big")))
            .Set("centred", row => (row("endog") - 0.3) * (row("k") - 1))
            .Set("square", row => (float)Math.Pow(row("endog"), 2))
            .With(Column.Text("name", Panel["k"].ToNumbers().Select(k => new[] { "St. John's", "St.  John\u2019s", "Salem" }[(int)k])));
        Regression.Fit(data, formula).Warnings.Single(warning => warning.Kind == kind).Message.Should().Match(message);
    }

    [Theory]
    [InlineData("y ~ w + lag(endog) | endog ~ z + lag(endog, 2)")]
    [InlineData("y ~ w | endog + endog:w ~ z + z:w")]
    [InlineData("y ~ I((0 < x) == (w < 1))")]
    [InlineData("y ~ x + C(k^2) + I(big^k)")]
    [InlineData("y ~ x | t^k")]
    [InlineData("y - x ~ x + lag(y) + x*w - w")]
    [InlineData("log(big / weight) ~ log(weight) + lag(C(k))")]
    public void A_sound_model_is_not(string formula) =>
        Regression.Fit(Panel, formula).Warnings.Select(warning => warning.Kind).Should().BeSubsetOf([WarningKind.RowsDropped]);

    [Theory]
    [InlineData("Cañete", "Can\u0303ete", true)]
    [InlineData("a b", " a\u2009b ", true)]
    [InlineData("ab", "a\u200Bb", true)]
    [InlineData("Baden-Baden", "Baden\u2013Baden", true)]
    [InlineData("ÉVORA", "évora", true)]
    [InlineData("007", "7", true)]
    [InlineData("12", "12.0", true)]
    [InlineData("Łódź", "Lodz", true)]
    [InlineData("İstanbul", "Istanbul", true)]
    [InlineData("1 11", "11 1", false)]
    [InlineData("10", "100", false)]
    [InlineData("कल", "काल", false)]
    public void Ids_stay_as_written_and_alike_ones_are_named(string first, string second, bool alike)
    {
        Partition clusters = Partition.FromLabels(
            Panel["id"]
                .ToNumbers()
                .Select(id =>
                    id == 0 ? first
                    : id == 1 ? second
                    : $"unit {id}"
                )
        );
        TestResult test = WaldTests.Infer(Regression.Fit(Panel, "y ~ x"), "x", StandardErrors.Cr1(clusters));
        test.ClusterCount.Should().Be(40);
        test.Warnings.Any(warning => warning.Kind == WarningKind.SimilarIds).Should().Be(alike);
    }

    [Theory]
    [InlineData("lag(C(k), 1)")]
    [InlineData("I(lag(factor(k)))")]
    [InlineData("lead(lag(C(k), 2))")]
    public void A_shifted_category_is_still_dummies(string term)
    {
        Dataset data = term.StartsWith("lead", StringComparison.Ordinal)
            ? Panel.Set("y", row => row("t") == 5 ? double.NaN : row("y"))
            : Panel;
        Regression.Fit(data, $"y ~ {term}").Coefficients.ShouldBeNear(Regression.Fit(data, "y ~ C(lag(k))").Coefficients);
    }

    [Theory]
    [InlineData("a/b", "log(`a/b`) + log(a/b)", "log(other) + log(a/b)")]
    [InlineData("log(a)", "`log(a)` + log(a)", "other + log(a)")]
    [InlineData("a:b", "`a:b` + a:b", "other + a:b")]
    [InlineData("log(a)", "`log(a)`:log(a)", "other:log(a)")]
    public void A_column_that_is_spelled_like_an_expression_is_a_term_of_its_own(string name, string terms, string plain)
    {
        Dataset data = Panel
            .Set("a", row => row("big"))
            .Set("b", row => row("weight"))
            .Set("other", row => 9 + row("w"))
            .Set(name, row => 9 + row("w"));
        RegressionFit fit = Regression.Fit(data, "y ~ " + terms);
        fit.Coefficients.ShouldBeNear(Regression.Fit(data, "y ~ " + plain).Coefficients);
        fit.CoefficientNames.Select(coefficient => fit[coefficient]).Should().Equal(fit.Coefficients);
    }

    [Fact]
    public void Singletons_are_counted_and_can_be_dropped()
    {
        Dataset data = Synthetic.DynamicPanel(1, 440, 6).SelectRows(Enumerable.Range(0, 2640).Where(row => row < 240 || row % 6 == 0));
        TestResult Run(Dataset table, bool drop) =>
            WaldTests.Infer(Regression.Fit(table, "y ~ x | id", new() { DropSingletons = drop }), "x", StandardErrors.Cr1("id"));
        Run(data, false).DegreesOfFreedom.Should().Be(439);
        Run(data, false)
            .Warnings.Single(warning => warning.Kind == WarningKind.Singletons)
            .Message.Should()
            .Match("400 of the 440*DropSingletons*");
        Run(data, true).ShouldMatch(Run(data.SelectRows(Enumerable.Range(0, 240)), false));
        Run(data, true).Warnings.Single().Message.Should().StartWith("400 of 640 rows were dropped as singletons");
        Expect.Refused(() => Run(data.SelectRows(Enumerable.Range(240, 400)), true), "No row is left. 400 of 400*singletons*");
    }

    [Fact]
    public void Dropping_singletons_repeats_until_none_is_left() =>
        Expect.ForSeeds(seed =>
        {
            var random = new Random(seed);
            Dataset data = Synthetic.Table(seed, 200).Set("a", _ => random.Next(70)).Set("b", _ => random.Next(60));
            (double[] a, double[] b) = (data["a"].ToNumbers(), data["b"].ToNumbers());
            List<int> kept = [.. Enumerable.Range(0, 200)];
            while (
                kept.FindIndex(row => kept.Count(other => a[other] == a[row]) == 1 || kept.Count(other => b[other] == b[row]) == 1)
                    is >= 0
                        and int alone
            )
                kept.RemoveAt(alone);
            RegressionFit fit = Regression.Fit(data, "y ~ x | a + b", new() { DropSingletons = true });
            fit.Rows.Should().Equal(kept);
            fit["x"].ShouldBeNear(Regression.Fit(data, "y ~ x | a + b")["x"]);
        });

    [Fact]
    public void What_a_dropped_row_holds_does_not_matter_but_messages_mention_it()
    {
        Dataset data = Panel
            .Set("y", row => row("k") == 2 ? double.NaN : row("y"))
            .Set("weight", row => row("k") == 2 ? -99 : row("weight"));
        RegressionFit fit = Regression.Fit(data, "y ~ x + C(k) + I(k == 2)", new() { Weights = "weight" });
        Expect.Refused(() => fit["C(k)[2]"], "There is no coefficient*rows were dropped for a missing value in 'y'.");
        Expect.Refused(() => fit["I(k==2)"], "*dropped as zero in every fitted row*rows were dropped*");
    }
}
