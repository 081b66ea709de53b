using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.InternalInstruments;
using ClusterInference.Results;

namespace ClusterInference.Tests.InternalInstruments;

/// <summary>Which regressors are instrumented, and the warnings when that or the pattern falls short.</summary>
public class RegressorRolesTests
{
    private static readonly Dataset Panel = Synthetic
        .DynamicPanel(1, 150, 7)
        .Set("sales", row => Math.Exp(row("y") / 5))
        .Set("k", row => row("t") % 3);
    private static readonly Exclusion Weak = Exclusion.WeakExogeneity("t");

    [Theory]
    [InlineData("y ~ x + w + lag(w) + l(y) + lag(lag(y))", "x|l(y)|lag(lag(y))")]
    [InlineData("y ~ x + w + I(lag(y)^2) + lag(y):w + C(lag(y) > 0)", "x|I(lag(y)^2)|C(lag(y)>0)[1]|lag(y):w")]
    [InlineData("log(sales) ~ x + w + lag(log(sales)) + log(lag(sales, 2))", "x|lag(log(sales))|log(lag(sales, 2))")]
    [InlineData("y - lag(y) ~ x + w + lag(y)", "x|lag(y)")]
    [InlineData("lead(y) ~ x + w + y", "x|y")]
    public void Every_term_built_from_a_lag_of_the_outcome_is_instrumented(string formula, string instrumented)
    {
        InternalIvResult result = Run(formula + " | id");
        result.Instrumented.Should().Equal(instrumented.Split('|'));
        result.StrictlyExogenous.Should().Equal([.. result.Fit.CoefficientNames.Except(instrumented.Split('|')), "id"]);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_lag_that_was_stored_as_a_column_is_found_too(bool declared)
    {
        double[] y = Panel["y"].ToNumbers(),
            t = Panel["t"].ToNumbers();
        Column Stored(string name, Func<int, double> value) =>
            Column.Numbers(name, y.Select((_, row) => t[row] < 2 ? double.NaN : value(row)));
        Dataset data = Panel.With(
            Stored("before", row => (float)y[row - 1]),
            Stored("earlier", row => y[row - 2]),
            Stored("growth", row => y[row] - y[row - 1])
        );
        data = declared ? data : new Dataset(data.Set("t", row => 5 * row("t")).Columns);
        InternalIvResult stored = Run("y ~ x + w + before + earlier | id", data: data);
        stored.Instrumented.Should().Equal("x", "before", "earlier");
        stored.SumOfLags.ShouldMatch(Run("y ~ x + w + lag(y) + lag(y, 2) | id").SumOfLags, 1e-5);
        Run("growth ~ x + w + before | id", data: data).Instrumented.Should().Equal("x", "before");
        Run("y ~ x + w + earlier:w | id", data: data).Instrumented.Should().Equal("x", "earlier:w");
    }

    [Theory]
    [InlineData("y ~ x + w + rounded", "rounded")]
    [InlineData("y ~ x + w + rescaled", "rescaled")]
    [InlineData("log(sales) ~ x + w + rounded", "rounded")]
    [InlineData("percent ~ x + w + rescaled", "rescaled")]
    [InlineData("percent ~ x + w + lag(log(sales))", "lag(log(sales))")]
    [InlineData("y ~ x + w + lag(log(sales))", "lag(log(sales))")]
    [InlineData("log(sales) ~ x + w + lag(y)", "lag(y)")]
    public void The_outcome_is_recognised_when_rounded_rescaled_or_logged(string formula, string lag)
    {
        double[] y = Panel["y"].ToNumbers();
        Dataset data = Panel
            .With(Column.Numbers("before", y.Select((_, row) => row % 7 == 0 ? double.NaN : y[row - 1])))
            .Set("rounded", row => Math.Round(row("before"), 2))
            .Set("rescaled", row => (row("before") - 3) / 7)
            .Set("percent", row => 100 * (row("y") - row("before")));
        InternalIvResult result = Run(formula + " | id", data: data);
        result.Instrumented.Should().Equal("x", lag);
        Only(result, WarningKind.InferredFromData).Should().EndWith($"as lags of it: '{lag}' (1 period earlier).");
        result.ShouldNotWarn(WarningKind.NotExogenous);
    }

    [Theory]
    [InlineData("round(lag(y))", "stored", "nearly match, with an R-squared of 0.9*, the outcome 1 period earlier")]
    [InlineData("ifelse(lag(y, 2) > 3, 3, lag(y, 2))", "stored", "nearly match*the outcome 2 periods earlier")]
    [InlineData("lag(y)^2", "stored", "are a function of the outcome 1 period earlier")]
    [InlineData("lag(y, 2) > 0", "stored", "are a function of the outcome 2 periods earlier")]
    [InlineData("lag(y) * w", "stored", "are 'w' times the outcome 1 period earlier")]
    [InlineData("y + z2 / 10", "lag(stored)", "nearly match*the outcome in the same period")]
    [InlineData("y > 0", "lag(stored)", "are a function of the outcome in the same period")]
    public void A_near_miss_is_reported_and_changes_nothing_until_it_is_named(string stored, string term, string likeness)
    {
        (Dataset data, string formula) = (Panel.With("stored", stored), $"y ~ x + w + {term} | id");
        InternalIvResult result = Run(formula, data: data);
        result.Instrumented.Should().Equal("x");
        Only(result, WarningKind.NotExogenous).Should().Match($"'stored' is taken as strictly exogenous, but its values {likeness}. *");
        result.ShouldNotWarn(WarningKind.InferredFromData);

        InternalIvResult named = Run(formula, options: new() { Predetermined = ["stored"] }, data: data);
        named.Instrumented.Should().Equal("x", term);
        named.ShouldNotWarn(WarningKind.NotExogenous);
    }

    [Fact]
    public void A_level_that_nearly_adds_up_from_the_outcome_is_a_near_miss()
    {
        Dataset data = Panel.With("growth", "y - lag(y)").With("stored", "round(lag(y))");
        Only(Run("growth ~ x + stored | id", data: data), WarningKind.NotExogenous)
            .Should()
            .Match("*change in step with*1 period earlier*");
    }

    [Fact]
    public void A_copy_of_an_outcome_too_persistent_to_tell_its_periods_apart_is_a_near_miss()
    {
        // The rounding leaves about a tenth of what one period's movement does, and a match may leave a twentieth.
        Dataset data = Synthetic.DynamicPanel(2, 150, 7, effectSize: 100).With("stored", "2 * round(lag(y) / 2)");
        InternalIvResult result = Run("y ~ x + stored | id", data: data);
        result.Instrumented.Should().Equal("x");
        Only(result, WarningKind.NotExogenous).Should().Match("*nearly match*1 period earlier*");
    }

    [Fact]
    public void Sound_controls_of_a_persistent_outcome_are_no_near_misses() =>
        Expect.ForSeeds(seed =>
        {
            // Rows of one unit share its effect, which is nearly all of the outcome's variance.
            Dataset data = Synthetic.DynamicPanel(seed, 15, 30, effectSize: 10);
            double[] y = data["y"].ToNumbers();
            data = data.Set("size", row => y.Skip(30 * (int)row("id")).Take(30).Average() + row("z2"))
                .Set("large", row => row("size") > 0 ? row("z2") : 0)
                .Set("late", row => row("t") > 20 ? 1 : 0);
            Run("y ~ x + w + lag(w) + size + large + late + t | id", data: data).ShouldNotWarn(WarningKind.NotExogenous);
        });

    [Fact]
    public void Weights_say_which_units_they_found_when_none_was_named()
    {
        Dataset declared = Panel.Set("region", row => Math.Floor(row("id") / 3)),
            plain = new(declared.Columns);
        InternalIvResult Weighted(Dataset data, string clusters, Exclusion pattern) =>
            data.Fit("y ~ x + w | id").InternalIv("x", clusters, pattern, InternalIvOptions.Efficient);

        Only(Weighted(plain, "id", Weak), WarningKind.InferredFromData).Should().Contain("take the clusters for its units");
        Only(Weighted(plain, "region", Weak), WarningKind.InferredFromData).Should().Contain("take the levels of 'id' for its units");
        Weighted(plain, "region", Weak).Headline.ShouldMatch(Weighted(declared, "region", Weak).Headline);
        Weighted(declared, "region", Weak).ShouldNotWarn(WarningKind.InferredFromData);
        Weighted(plain, "region", Exclusion.WeakExogeneity("t", "id")).ShouldNotWarn(WarningKind.InferredFromData);
        Run("y ~ x + w | id", data: plain).ShouldNotWarn(WarningKind.InferredFromData);
    }

    [Fact]
    public void Written_lags_are_summed_even_if_no_fitted_rows_are_that_far_apart() =>
        Run("log(sales) ~ x + lag(log(sales)) + l(log(sales), 4) | id").SumOfLags.Should().NotBeNull();

    [Fact]
    public void A_stored_lag_is_found_with_wandering_dates_and_clusters_of_several_units()
    {
        double[] y = Panel["y"].ToNumbers();
        Dataset data = new Dataset(Panel.Columns)
            .With(Column.Numbers("before", y.Select((_, row) => row % 7 == 0 ? double.NaN : y[row - 1])))
            .Set("day", row => 365 * row("t") + Math.Floor(20 * Math.Abs(row("z2"))))
            .Set("region", row => Math.Floor(row("id") / 3));
        RegressionFit fit = Regression.Fit(data, "y ~ x + w + before | id");
        InternalIv.Infer(fit, "x", "id", Exclusion.WeakExogeneity("day")).Instrumented.Should().Equal("x", "before");
        InternalIv.Infer(fit, "x", "region", Weak).Instrumented.Should().Equal("x", "before");
    }

    [Theory]
    [InlineData("z", "x|z|lag(z, 2)|z:w")]
    [InlineData("LAG(z,2)", "x|lag(z, 2)")]
    [InlineData("k", "x|C(k)[1]|C(k)[2]")]
    [InlineData("C(k)[2]", "x|C(k)[2]")]
    public void A_predetermined_name_covers_what_is_built_from_it(string name, string instrumented) =>
        Run("y ~ x + z + lag(z, 2) + C(k) + w + z:w | id", options: new() { Predetermined = [name] })
            .Instrumented.Should()
            .Equal(instrumented.Split('|'));

    [Fact]
    public void A_predetermined_name_outside_the_model_is_refused_and_the_list_is_a_value()
    {
        Expect.Refused(() => Run("y ~ x + w | id", options: new() { Predetermined = ["z"] }), "'z' is named as predetermined*'x', 'w'*");
        List<string> names = ["w"];
        var options = new InternalIvOptions { Predetermined = names };
        names.Clear();
        options.Should().Be(new InternalIvOptions { Predetermined = ["w"] });
    }

    [Fact]
    public void The_sum_takes_only_the_plain_lags()
    {
        InternalIvResult result = Run("y ~ x + lag(y) + lag(y, 2) + I(lag(y)^2) | id");
        result.SumOfLags.Estimate.ShouldBeNear(result["lag(y)"].Estimate + result["lag(y, 2)"].Estimate);
        Run("y ~ x + lag(y) + I(lag(y)^2) | id").SumOfLags.Should().BeNull();
        result
            .ToString()
            .Should()
            .ContainAll("Instrumented: 'x', 'lag(y)'", "Strictly exogenous: 'id'", "sum of the lags", "chi-squared(4)");
    }

    [Theory]
    [InlineData(InternalIvModel.Outcome)]
    [InlineData(InternalIvModel.Design)]
    public void A_pattern_that_is_too_narrow_for_a_lagged_outcome_is_reported(InternalIvModel model)
    {
        bool Warns(string lag, Exclusion exclusion) =>
            Run($"y ~ x + {lag} | id", exclusion, new() { Model = model })
                .Warnings.Any(warning => warning.Message.Contains($"too narrow for '{lag}'"));
        double[] t = Panel["t"].ToNumbers();
        Exclusion skippingOne = Exclusion.Where((i, j) => t[i] > t[j] + 1);
        Warns("lag(y)", Exclusion.Strict).Should().BeTrue();
        Warns("lag(y)", Exclusion.Feedback("t", 4)).Should().BeTrue();
        Warns("lag(y)", skippingOne).Should().BeTrue();
        Warns("lag(y, 2)", skippingOne).Should().BeFalse();
        Warns("lag(y)", Exclusion.Feedback("t", 5)).Should().BeFalse();
        Warns("lag(y)", Weak).Should().BeFalse();
    }

    [Theory]
    [InlineData("y ~ x + I(x^2) + lag(x) + w | id", "*strictly exogenous*'I(x^2)', 'lag(x)'.*Predetermined*")]
    [InlineData("y ~ x | id + I(lag(y) > 0)", "The absorbed effect 'I(lag(y)>0)'*")]
    [InlineData("y ~ x + lead(y) | id", "'lead(y)' is built from a later value*")]
    public void A_term_that_cannot_be_exogenous_is_reported(string formula, string message) =>
        Run(formula).Warnings.Single(warning => warning.Kind == WarningKind.NotExogenous).Message.Should().Match(message);

    [Fact]
    public void A_sound_model_gets_no_doubt_but_the_design_model_of_a_lag_does()
    {
        const string Formula = "y ~ x + lag(y) + w + lag(w) | id + t";
        Run(Formula).Warnings.Select(warning => warning.Kind).Should().Equal(WarningKind.RowsDropped);
        InternalIvResult design = Run(Formula, options: new() { Model = InternalIvModel.Design });
        design.ShouldWarn(WarningKind.MayOverReject);
        design.ToString().Should().NotContain("several instruments");
    }

    private static string Only(InternalIvResult result, WarningKind kind) =>
        result.Warnings.Should().ContainSingle(warning => warning.Kind == kind).Which.Message;

    private static InternalIvResult Run(
        string formula,
        Exclusion exclusion = null,
        InternalIvOptions options = null,
        Dataset data = null
    ) => InternalIv.Infer(Regression.Fit(data ?? Panel, formula), "x", "id", exclusion ?? Weak, options);
}
