using System.Globalization;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.InternalInstruments;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Variance;

namespace ClusterInference.Tests.Data;

/// <summary>However time is written, a result equals the one for periods 0, 1, 2, …, or it warns.</summary>
public class TimeTests
{
    private static readonly Dataset Panel = Synthetic
        .DynamicPanel(1, 30, 8)
        .Set("east", row => row("id") % 6)
        .Set("north", row => Math.Floor(row("id") / 6));
    private static readonly Locations Map = Locations.Planar("east", "north").WithTime("t");

    public static TheoryData<string> Packed => [.. Packings.Keys];

    private static Dictionary<string, (Func<int, double> Write, TimeStep Step)> Packings =>
        new()
        {
            ["yyyymmdd"] = (t => Number(new DateTime(2019, 12, 28).AddDays(t), "yyyyMMdd"), TimeStep.Day),
            ["yyyymmdd by month"] = (t => Number(Month(t), "yyyyMMdd"), TimeStep.Month),
            ["yyyymm"] = (t => Number(Month(t), "yyyyMM"), TimeStep.Month),
            ["yyyyq"] = (t => 20190 + t / 4 * 10 + t % 4 + 1, TimeStep.Quarter),
            ["yyyyqq"] = (t => 201900 + t / 4 * 100 + t % 4 + 1, TimeStep.Quarter),
            ["yyyy.mm"] = (t => Number(Month(t), "yyyy.MM"), TimeStep.Month),
            ["yyyy.q"] = (t => (float)(2019 + t / 4 + (t % 4 + 1) / 10.0), TimeStep.Quarter),
            ["rounded twelfths"] = (t => Math.Round(2019.5 + t / 12.0, 3), TimeStep.Month),
            ["twelfths by number"] = (t => Math.Round(2019.5 + t / 12.0, 3), TimeStep.Of(1 / 12.0)),
            ["every fifth year"] = (t => 1960 + 5 * t, TimeStep.Of(5)),
        };

    [Theory]
    [MemberData(nameof(Packed))]
    public void Numbers_that_do_not_count_periods_warn_until_they_have_a_step(string name)
    {
        (Func<int, double> write, TimeStep step) = Packings[name];
        Dataset data = Panel.Set("t", row => write((int)row("t")));
        ShouldMatchPlainPeriods(data.WithTimeStep("t", step));
        Conley(data).ShouldWarn(WarningKind.TimeStep);
        Feedback(data).ShouldWarn(WarningKind.TimeStep);
        try
        {
            Lagged(data).ShouldWarn(WarningKind.TimeStep);
        }
        catch (InvalidInputException refusal)
        {
            refusal.Message.Should().Match("No row is left*WithTimeStep*");
        }
    }

    [Theory]
    [InlineData("{0:yyyy-MM}", 1, "1 month")]
    [InlineData("{0:yyyy'm'M}", 1, "1 month")]
    [InlineData("{0:MMM yyyy}", 1, "1 month")]
    [InlineData("{0:MM/yyyy}", 2, "2 months")]
    [InlineData("{0:yyyy}Q{1}", 3, "1 quarter")]
    [InlineData("{0:yyyy}-q{1}", 3, "1 quarter")]
    [InlineData("Q{1} {0:yyyy}", 3, "1 quarter")]
    [Trait("Speed", "Slow")]
    public void Months_and_quarters_may_be_text(string format, int months, string period)
    {
        string Write(double t) =>
            Month((int)t * months) is var date ? string.Format(CultureInfo.InvariantCulture, format, date, (date.Month + 2) / 3) : null;
        Dataset data = Panel.With(Column.Text("t", Panel["t"].ToNumbers().Select(Write)));
        ShouldMatchPlainPeriods(data);
        foreach (TestResult test in new[] { Lagged(data), Conley(data), Feedback(data) })
            test.ToString().Should().Contain($"One period: {period} in 't'");
        LearnedClusters
            .Infer(Regression.Fit(data, "y ~ x"), "x", Map, new() { Draws = 200 })
            .ToString()
            .Should()
            .Contain($"One period: {period}");
    }

    [Theory]
    [InlineData(14)]
    [InlineData(181)]
    public void A_stray_date_in_a_row_that_is_not_fitted_changes_nothing(int daysOff)
    {
        Dataset data = WithStray(daysOff, outcome: double.NaN);
        ShouldMatchPlainPeriods(data);
        Lagged(data, "lag(x, 2)").ShouldMatch(Lagged(Panel, "lag(x, 2)"));
        WaldTests
            .Infer(Regression.Fit(data, "y ~ x"), "x", StandardErrors.Conley(Map.ReadFrom(data), 1.5, timeCutoff: 2))
            .ShouldMatch(Conley(Panel));
    }

    [Theory]
    [InlineData(4, 100)]
    [InlineData(2, 10)]
    [InlineData(5, 7)]
    [InlineData(12, 100)]
    public void Runs_of_periods_with_jumps_between_them_are_warned_of(int run, int cycle)
    {
        Dataset data = Synthetic.DynamicPanel(1, 10, 22).Set("t", row => Math.Floor(row("t") / run) * cycle + row("t") % run);
        Lagged(data).Warnings.Should().ContainSingle(warning => warning.Message.Contains($"jump by {cycle - run + 1} periods"));
    }

    [Fact]
    public void Dates_that_wander_within_the_year_need_a_step()
    {
        (double[] t, double[] noise) = (Panel["t"].ToNumbers(), Panel["z2"].ToNumbers());
        Dataset data = Panel.With(
            Column.Dates("t", t.Select(DateTime? (year, row) => new DateTime(2001 + (int)year, 6, 1).AddDays((int)(40 * noise[row]))))
        );
        Conley(data).ShouldWarn(WarningKind.TimeStep);
        ShouldMatchPlainPeriods(data.WithTimeStep("t", TimeStep.Year));
    }

    [Fact]
    public void Fiscal_years_are_years_and_a_rounded_step_does_not_drift()
    {
        Dataset fiscal = Panel.With(Column.Text("t", Panel["t"].ToNumbers().Select(t => $"{2007 + t}-{8 + t:00}")));
        Lagged(fiscal).TimePeriod.Should().Be("1 year in 't'");
        Dataset months = Synthetic.DynamicPanel(1, 4, 300);
        Lagged(months.Set("t", row => 1990 + row("t") / 12).WithTimeStep("t", TimeStep.Of(0.0833))).ShouldMatch(Lagged(months));
    }

    [Fact]
    public void A_step_that_merges_a_unit_s_rows_is_warned_of() =>
        Feedback(Panel.Set("t", row => Number(Month((int)row("t")), "yyyyMM")).WithTimeStep("t", TimeStep.Quarter))
            .Warnings.Should()
            .Contain(warning => warning.Message.Contains("several rows in one"));

    [Fact]
    public void A_stray_date_in_a_fitted_row_is_warned_of()
    {
        Dataset data = WithStray(14, outcome: 1);
        Conley(data)
            .Warnings.Should()
            .ContainSingle(warning => warning.Message.StartsWith("One period is 1 day in 't'", StringComparison.Ordinal));
        Conley(data.WithTimeStep("t", TimeStep.Year)).ShouldNotWarn(WarningKind.TimeStep);
    }

    [Fact]
    public void An_outcome_of_every_second_year_keeps_yearly_lags_and_says_which_period_a_cutoff_takes()
    {
        Dataset plain = Panel.Set("y", row => row("t") % 2 == 1 ? row("y") : double.NaN),
            dated = plain.With(Years(plain));
        Lagged(dated).ShouldMatch(Lagged(plain));
        Conley(dated)
            .Warnings.Should()
            .ContainSingle(warning => warning.Kind == WarningKind.TimeStep)
            .Which.Message.Should()
            .Match("*2 years*1 year*");
    }

    [Fact]
    public void A_lag_that_fits_the_gaps_is_not_doubted_and_a_step_must_suit_its_column()
    {
        Lagged(Panel.Set("t", row => 5 * row("t")), "lag(x, 5)").ShouldNotWarn(WarningKind.TimeStep);
        Expect.Refused(() => Lagged(Panel.With(Years(Panel)).WithTimeStep("t", TimeStep.Of(2))), "*'t' holds dates*");
        Expect.Refused(
            () => Lagged(Panel.With(Column.Text("t", Panel["t"].ToNumbers().Select(t => $"2000Q{t + 1}")))),
            "*'2000Q5' in row 5*"
        );
        Expect.Refused(() => TimeStep.Of(0), "The time step is 0*");
    }

    private static DateTime Month(int t) => new DateTime(2019, 9, 1).AddMonths(t);

    private static double Number(DateTime date, string format) =>
        double.Parse(date.ToString(format, CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static Column Years(Dataset data, int lastDaysOff = 0) =>
        Column.Dates(
            "t",
            data["t"]
                .ToNumbers()
                .Select(DateTime? (t, row) => new DateTime(2001 + (int)t, 1, 1).AddDays(row == data.RowCount - 1 ? lastDaysOff : 0))
        );

    /// <summary>Yearly dates, and a last row of another unit whose date is some days off.</summary>
    private static Dataset WithStray(int daysOff, double outcome)
    {
        Dataset data = Panel.SelectRows([.. Enumerable.Range(0, 240), 0]);
        Column Last(string name, double value) => Column.Numbers(name, [.. data[name].ToNumbers()[..^1], value]);
        return data.With(Years(data, daysOff), Last("y", outcome), Last("id", 99));
    }

    private static TestResult Lagged(Dataset data, string term = "lag(x)") =>
        WaldTests.Infer(Regression.Fit(data, "y ~ " + term), term, StandardErrors.Hc1);

    private static TestResult Conley(Dataset data) =>
        WaldTests.Infer(Regression.Fit(data, "y ~ x"), "x", StandardErrors.Conley(Map, 1.5, timeCutoff: 2));

    private static TestResult Feedback(Dataset data) =>
        InternalIv.Infer(Regression.Fit(data, "y ~ x | id"), "x", "id", Exclusion.Feedback("t", 2)).Headline;

    private static void ShouldMatchPlainPeriods(Dataset data)
    {
        foreach (Func<Dataset, TestResult> run in (Func<Dataset, TestResult>[])[table => Lagged(table), Conley, Feedback])
        {
            run(data).ShouldMatch(run(Panel));
            run(data).ShouldNotWarn(WarningKind.TimeStep);
        }
    }
}
