using System.Text.RegularExpressions;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.InternalInstruments;
using ClusterInference.Results;
using ClusterInference.Tests.Reports;
using MathNet.Numerics.Distributions;

namespace ClusterInference.Tests.InternalInstruments;

public class WorkingCovarianceTests
{
    private static readonly Dataset Panel = Synthetic.DynamicPanel(1, 30, 6).Set("pair", row => Math.Floor(row("id") / 2));
    private static readonly Exclusion Weak = Exclusion.WeakExogeneity("t");

    [Theory]
    [InlineData(0.7, 0.5)]
    [InlineData(0, 0.8)]
    [InlineData(0.4, 0)]
    [Trait("Speed", "Slow")]
    public void The_fit_recovers_persistence_and_unit_share_whatever_the_trend_and_step(double persistence, double share)
    {
        var random = new Random(1);
        Dataset data = Dataset.FromRecords(
            Enumerable
                .Range(0, 4000)
                .SelectMany(id =>
                {
                    double level = Normal.Sample(random, 30, Math.Sqrt(share)),
                        own = Normal.Sample(random, 0, 1);
                    return Enumerable
                        .Range(0, 10)
                        .Select(period => new
                        {
                            id,
                            t = 5 * period,
                            x = level
                                + period
                                + Math.Sqrt(1 - share)
                                    * (own = Normal.Sample(random, persistence * own, Math.Sqrt(1 - persistence * persistence))),
                            y = random.NextDouble(),
                        });
                })
        );
        string fitted = Run(InternalIvOptions.Efficient, data, "id").RegressorMoment.ToString();
        double[] numbers = [.. Regex.Matches(fitted, @"[\d.]+").Select(match => Parse.Number(match.Value))];
        numbers.Should().Equal([persistence, share], (actual, expected) => Math.Abs(actual - expected) < 0.03);
    }

    [Fact]
    public void The_autoregressive_form_equals_its_formula_and_the_identity_changes_nothing()
    {
        (double[] id, double[] t) = (Panel["id"].ToNumbers(), Panel["t"].ToNumbers());
        WorkingCovariance formula = WorkingCovariance.FromFunction(
            (i, j) => id[i] == id[j] ? 0.7 * Math.Pow(0.9, Math.Abs(t[i] - t[j])) + 0.3 : 0
        );
        TestResult Weighted(WorkingCovariance moment, WorkingCovariance errors = null) =>
            Run(new() { RegressorMoment = moment, ErrorCovariance = errors }).Headline;
        Weighted(WorkingCovariance.Autoregressive(0.9, 0.3)).ShouldMatch(Weighted(formula));
        Weighted(WorkingCovariance.Autoregressive(0), WorkingCovariance.FromFunction((i, j) => i == j ? 4 : 0)).ShouldMatch(Weighted(null));
    }

    [Theory]
    [InlineData(InternalIvModel.Outcome)]
    [InlineData(InternalIvModel.Design)]
    [InlineData(InternalIvModel.DoublyRobust)]
    public void Extreme_weights_still_close_every_open_pair(InternalIvModel model)
    {
        double[] t = Panel["t"].ToNumbers(),
            pair = Panel["pair"].ToNumbers();
        var options = new InternalIvOptions { Model = model, RegressorMoment = WorkingCovariance.Autoregressive(0.98, 0.999999) };
        foreach (int periods in (int[])[2, 9])
        {
            var a = InternalIv
                .Infer(Regression.Fit(Panel, "y ~ x + w | id + t"), "x", "pair", Exclusion.Feedback("t", periods), options)
                .LeaveOutMatrix();
            a.EnumerateIndexed()
                .Where(entry =>
                    pair[entry.Item1] == pair[entry.Item2] && t[entry.Item1] - t[entry.Item2] is > 0 and var gap && gap <= periods
                )
                .Max(entry => Math.Abs(entry.Item3))
                .Should()
                .BeLessThan(1e-6 * a.Enumerate().Max(Math.Abs));
        }
    }

    [Fact]
    public void What_is_no_covariance_is_refused()
    {
        object With(Func<int, int, double> function) => Run(new() { ErrorCovariance = WorkingCovariance.FromFunction(function) });
        Expect.Refused(() => With((_, _) => 1), "ErrorCovariance*cluster '0'*singular*");
        Expect.Refused(
            () =>
                With(
                    (i, j) =>
                        i == j ? 1
                        : i < j ? 0.1
                        : 0
                ),
            "*rows 0 and 1 change places*"
        );
        Expect.Refused(() => With((i, j) => i == j ? 1 : double.NaN), "*NaN for the zero-based rows 0 and 1*");
        Expect.Refused(() => WorkingCovariance.Autoregressive(1), "The persistence is 1*");
        Expect.Refused(() => Run(new() { ErrorCovariance = WorkingCovariance.Fitted }), "*describes a regressor*");

        // Each unit has each time twice.
        Expect.Refused(() => Run(InternalIvOptions.Efficient, Panel.Set("t", row => Math.Floor(row("t") / 2))), "*need a panel*WithPanel*");
    }

    private static InternalIvResult Run(InternalIvOptions options, Dataset data = null, string clusters = "pair") =>
        InternalIv.Infer(Regression.Fit(data ?? Panel, "y ~ x | id + t"), "x", clusters, Weak, options);
}
