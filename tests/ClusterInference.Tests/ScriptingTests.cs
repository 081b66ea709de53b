using System.Reflection;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.InternalInstruments;
using ClusterInference.Reports;
using ClusterInference.Results;
using ClusterInference.Tests.Database;
using ClusterInference.Tests.Reports;
using ClusterInference.Variance;

namespace ClusterInference.Tests;

/// <summary>What follows a dot offers what its static twin does, and like methods take like arguments.</summary>
public sealed class ScriptingTests
{
    private static readonly RegressionFit Dynamic = Synthetic.DynamicPanel(1, 150, 7).Fit("y ~ lag(y, 1:2) + w | id");

    [Fact]
    public void A_hypothesis_alone_does_not_change_the_estimator_of_a_dynamic_panel()
    {
        TestResult Explicit(InternalIvOptions options) =>
            Dynamic.InternalIv("lag(y)", "id", Exclusion.WeakExogeneity("t"), options).Headline;

        Dynamic.DynamicPanel("lag(y)").Headline.ShouldMatch(Explicit(InternalIvOptions.Efficient));
        Dynamic
            .DynamicPanel("lag(y)", new() { NullValue = 1, Predetermined = ["w"] })
            .Headline.ShouldMatch(Explicit(InternalIvOptions.Efficient with { NullValue = 1, Predetermined = ["w"] }));
        Dynamic.DynamicPanel("lag(y)", new() { CenterLevel = true }).Headline.ShouldMatch(Explicit(InternalIvOptions.Efficient));
        Dynamic.DynamicPanel("lag(y)", InternalIvOptions.Published).Headline.ShouldMatch(Explicit(InternalIvOptions.Published));
        var weighted = new InternalIvOptions { RegressorMoment = WorkingCovariance.Autoregressive(0.3) };
        Dynamic.DynamicPanel("lag(y)", weighted).Headline.ShouldMatch(Explicit(weighted with { CenterLevel = true }));
    }

    [Fact]
    public void A_null_value_is_neither_lost_nor_mixed_with_zero()
    {
        InternalIvResult result = Dynamic.DynamicPanel("lag(y, 2)", new() { NullValue = 0.5 });
        result["l(y, 2)"].Should().BeSameAs(result.Headline);
        result["lag(y)"].Options.NullValue.Should().Be(0);

        // The lags' true coefficients are 0.5 and 0, so only the second has stars against 0.5.
        string[] lines = new JournalTable().Add(result).Stars(0.01).ToString().Split('\n');
        lines
            .Where(line => line.StartsWith("lag(", StringComparison.Ordinal) || line.StartsWith("y (", StringComparison.Ordinal))
            .Select(line => line.Contains('*'))
            .Should()
            .Equal(false, true);
        string.Join(' ', lines.Select(line => line.Trim())).Should().Contain("Stars are two-sided for the null value 0.5");
    }

    [Fact]
    public void A_table_takes_a_joint_hypothesis_in_every_form()
    {
        CoefficientTable table = Dynamic.Cr1("id");
        string[] lags = ["lag(y)", "lag(y, 2)"];
        double Shifted(double first, double second) =>
            Dynamic
                .Data.Fit(FormattableString.Invariant($"y ~ lag(y, 1:2) + w + offset(I({first} * lag(y) + {second} * lag(y, 2))) | id"))
                .Cr1("id")
                .TestJointly(lags)
                .Statistic;

        table.TestJointly("lag(y, *)").Statistic.ShouldBeNear(Shifted(0, 0));
        table.TestJointly(lags.ToList(), [0.5, 0.1]).Statistic.ShouldBeNear(Shifted(0.5, 0.1));
        table.TestJointly(["lag(y, 1:2)"], [0.5, 0.1]).Statistic.ShouldBeNear(Shifted(0.5, 0.1));
        table.TestJointly([new(("lag(y)", 1), ("lag(y, 2)", 1)), "lag(y, 2)"], [0.6, 0.1]).Statistic.ShouldBeNear(Shifted(0.5, 0.1));
    }

    [Fact]
    public void Internal_instruments_take_a_joint_hypothesis_in_the_same_forms()
    {
        InternalIvResult result = Dynamic.DynamicPanel("lag(y)");
        result.TestJointly("lag(y)", "lag(y, 2)").Statistic.ShouldBeNear(result.Joint.Statistic);
        result.TestJointly("lag(y, *)").Statistic.ShouldBeNear(result.Joint.Statistic);
        result.TestJointly(["lag(y, 1:2)"], result.CoefficientTests.Select(test => test.Estimate)).PValue.ShouldBeNear(1);
    }

    [Fact]
    public void Two_way_errors_can_drop_their_factor()
    {
        RegressionFit fit = Dynamic.Data.Fit("y ~ w");
        (double rows, double periods) = (fit.Observations, fit.Data["t"].ToNumbers().Distinct().Count());
        double factor = periods / (periods - 1) * (rows - 1) / (rows - 2);
        fit.TwoWay("id", "t", smallSampleCorrection: false)["w"]
            .StandardError.ShouldBeNear(fit.TwoWay("id", "t")["w"].StandardError / Math.Sqrt(factor));
    }

    [Fact]
    public void Every_plot_follows_a_dot()
    {
        (LearnedClustersResult learned, InternalIvResult spillover) = (Analyses.Learned, Analyses.Sweep.Points[1].Result);
        var twins = new Dictionary<string, (Plot Dotted, string Static)>
        {
            ["ClusterMap"] = (learned.PlotClusterMap(), Plots.ClusterMap(learned)),
            ["ClusterEstimates"] = (learned.PlotClusterEstimates(), Plots.ClusterEstimates(learned.ClusterEstimates, learned.Headline)),
            ["Correlogram"] = (learned.PlotCorrelogram(), Plots.Correlogram(learned)),
            ["SizeAndPower"] = (learned.PlotSizeAndPower(), Plots.SizeAndPower(learned)),
            ["Intervals"] = (learned.PlotIntervals(Analyses.Subsampled), Plots.Intervals(learned, Analyses.Subsampled)),
            ["CriticalValues"] = (Analyses.Subsampled.PlotCriticalValues(), Plots.CriticalValues(Analyses.Subsampled)),
            ["Sweep"] = (Analyses.Sweep.PlotSweep("km"), Plots.Sweep(Analyses.Sweep, "km")),
            ["LeaveOutMatrix"] = (spillover.PlotLeaveOutMatrix(), Plots.LeaveOutMatrix(spillover)),
        };
        twins
            .Keys.Should()
            .BeEquivalentTo(typeof(Plots).GetMethods(BindingFlags.Public | BindingFlags.Static).Select(plot => plot.Name).Distinct());
        twins.Values.Should().OnlyContain(twin => twin.Dotted.Svg == twin.Static);
    }

    [Fact]
    public void A_result_that_holds_its_fit_makes_its_own_report()
    {
        Analyses.Fit.Hc1().ToReport().ToString().Should().Be(Analyses.Reports["coefficients"].ToString());
        Analyses.Fit.Diagnostics("x", "g").ToReport().ToString().Should().Be(Analyses.Reports["diagnostics"].ToString());
        Analyses.Sweep.ToReport("Reach").ToString().Should().Be(new Report("Reach").Add(Analyses.Sweep).ToString());
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void Progress_rises_from_zero_to_one()
    {
        using var engine = new Engine(Engine.DuckDb);
        Dataset stamped = SameResults.HeavyTailed(2, 30).With("stamp", "1e6 * floor(firm / 100) + z");
        ClusterInference.Database.SqlTable table = engine.Load(stamped, "g");
        Action<Listener>[] calls =
        [
            progress => Analyses.Fit.Scpc("x", Analyses.Places, progress: progress),
            progress => table.FitClustered("y ~ stamp | firm", "g", progress: progress),
            progress => table.Moments("y ~ x", "g", progress: progress),
        ];
        foreach (Action<Listener> call in calls)
        {
            List<double> seen = [];
            call(new Listener(step => seen.Add(step.Fraction)));
            seen.Should().BeInAscendingOrder().And.StartWith(0).And.EndWith(1).And.HaveCountGreaterThan(2);
        }
    }

    [Fact]
    public void A_test_on_a_result_can_be_cancelled()
    {
        var cancelled = new CancellationToken(canceled: true);
        (CoefficientTable table, InternalIvResult result) = (
            Analyses.Data.Fit("y ~ x | endog ~ z + z2").Cr1("g"),
            Dynamic.DynamicPanel("lag(y)")
        );
        Action[] calls =
        [
            () => table.Test("x", cancellationToken: cancelled),
            () => table.DeltaMethod("x / endog", cancellationToken: cancelled),
            () => table.TestJointly(["x"], cancellationToken: cancelled),
            () => table.FirstStages(cancelled),
            () => table.Overidentification(cancelled),
            () => result.Test("lag(y)", cancellationToken: cancelled),
            () => result.TestJointly(["lag(y)"], cancellationToken: cancelled),
        ];
        calls.Should().AllSatisfy(call => call.Should().Throw<OperationCanceledException>());
    }
}
