using System.Globalization;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.IO;
using ClusterInference.Results;
using ClusterInference.Variance;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Tests.Cases;

/// <summary>Variances that are too small, or were repaired, and the warnings that say so.</summary>
public class OverconfidentVarianceTests
{
    private const string Leads = "C(rel)[-*]";

    [Fact]
    public void Nine_leads_are_too_many_for_ten_treated_clusters()
    {
        RegressionFit fit = TestData.Case("pretrend.csv").Fit("y ~ C(rel, ref = -1) | g + t");
        foreach (CoefficientTable table in new[] { fit.Cr1("g"), fit.Cr3("g") })
            Doubts(table.TestJointly(Leads).Warnings)
                .Should()
                .ContainMatch("9 restrictions are too many for the clusters*CR2*wild bootstrap*");
        Doubts(fit.Cr2("g").TestJointly(Leads).Warnings).Should().BeEmpty();
        Doubts(fit.Classical().TestJointly(Leads).Warnings).Should().BeEmpty();
        Doubts(fit.WildBootstrap($"mean({Leads})", "g").Warnings).Should().BeEmpty();
    }

    [Theory]
    [InlineData(8, true)]
    [InlineData(200, false)]
    public void Restrictions_are_weighed_against_the_clusters_in_any_model(int clusters, bool warns)
    {
        Dataset data = Synthetic.Table(2, 2_000, clusters).Set("count", row => Math.Floor(Math.Abs(row("y"))));
        Doubts(data.FitPoisson("count ~ x + C(a)").Cr1("g").TestJointly("C(a)").Warnings).Should().HaveCount(warns ? 1 : 0);
        Doubts(data.Fit("y ~ 1 | endog ~ z + z2 + v + w").AndersonRubin("endog", "g").Warnings).Should().HaveCount(warns ? 1 : 0);
        Doubts(data.Fit("y ~ x + C(a)").Hc1().TestJointly("C(a)").Warnings).Should().BeEmpty();
    }

    [Fact]
    public void Unit_effects_in_two_periods_shrink_a_Conley_error()
    {
        Dataset data = TestData.Case("conley_t2.csv");
        RegressionFit fit = data.Fit("y ~ x | id + t");
        TestResult test = fit.Conley(data.Geographic("lon", "lat").WithTime("t"), 100, timeCutoff: 0)["x"];
        test.StandardError.Should().BeApproximately(0.039, 5e-4);
        Doubts(test.Warnings).Should().ContainMatch("The levels of 'id'*too small*Leave out the time cutoff*");

        TestResult mended = fit.Conley(data.Geographic("lon", "lat"), 100)["x"];
        mended.StandardError.ShouldBeNear(fit.Hc1()["x"].StandardError, 0.05);
        mended.Warnings.Should().BeEmpty();
    }

    [Theory]
    [InlineData(3, "y ~ x | block")]
    [InlineData(4, "y ~ x + C(block)")]
    [InlineData(8, "y ~ x | block")]
    [InlineData(8, "y ~ x | block[v]")]
    [InlineData(20, "y ~ x | block[v]")]
    public void Conley_warns_when_the_expected_error_is_a_tenth_too_small(int size, string formula)
    {
        int next = 0;
        Dataset data = Synthetic.Table(4, rows: 240).Set("block", _ => next++ / size);
        Matrix<double> effects = CreateMatrix.Dense(240, 240 / size, (row, level) => row / size == level ? 1.0 : 0);
        if (formula.Contains("[v]"))
            effects = effects.Append(effects.ScaleRows(data.Vector("v")));
        Vector<double> influence = effects.ResidualMaker() * data.Vector("x");
        Matrix<double> kernel = data.Distances().Map(distance => Math.Max(0, 1 - distance / 0.8), Zeros.Include);
        double expectedShare = influence * kernel.PointwiseMultiply(effects.ResidualMaker()) * influence / (influence * influence);

        string[] doubts = Doubts(data.Fit(formula).Conley(data.Planar("east", "north"), 0.8)["x"].Warnings);
        doubts.Any(message => message.Contains("Cluster by")).Should().Be(Math.Sqrt(expectedShare) < 0.9);
    }

    [ExternalDataFact]
    public void The_repair_of_the_castle_doctrine_event_study_is_reported()
    {
        Dataset data = DataFile
            .Read(TestData.ExternalPath("castle_doctrine.csv"))
            .With("rel", "ifelse(missing(cohort), -1, year - cohort)");
        CoefficientTable table = data.Fit("l_homicide ~ C(rel, ref = -1) | sid + year", "popwt").TwoWay("sid", "year");
        Repair(table).Should().Match("*'C(rel)[-9]', which rose by 1??%. Cluster by each of the two alone*");
    }

    [Fact]
    public void A_repair_reports_its_largest_change()
    {
        Dataset data = Synthetic.Table(6, rows: 200);
        Matrix<double> x = data.Matrix("x", "w", "v", "z", "z2");
        Matrix<double> terms = x.Estimator().Transpose().ScaleRows(x.ResidualMaker() * data.Vector("y"));
        Matrix<double> inReach = data.Distances().Map(distance => distance <= 3 ? 1.0 : 0, Zeros.Include);
        Vector<double> before = (terms.Transpose() * inReach * terms).Diagonal();

        CoefficientTable table = data.Fit("y ~ 0 + x + w + v + z + z2").Conley(data.Planar("east", "north"), 3, ConleyKernel.Uniform);
        (double rise, string name) = table
            .Tests.Select((test, j) => (Rise: test.StandardError.Value / Math.Sqrt(before[j]) - 1, test.Coefficient))
            .Max();
        Repair(table)
            .Should()
            .Contain(string.Create(CultureInfo.InvariantCulture, $"'{name}', which rose by {100 * rise:F0}%. Use the Bartlett"));
    }

    [Theory]
    [InlineData("q")]
    [InlineData("year")]
    [InlineData("headquarters")]
    public void No_warning_depends_on_the_name_of_an_effect(string name)
    {
        Dataset staggered = TestData.Case("time_named_q.csv").Set(name, row => row("q"));
        RegressionFit study = staggered.Fit($"y ~ C(rel, ref = -1) | id + {name}");
        study.Cr1("id")["C(rel)[4]"].Warnings.Should().BeEmpty();
        study.Hc1()["C(rel)[4]"].Warnings.Should().BeEmpty();

        Dataset lone = TestData.Case("one_treated.csv").Set("s", row => row("year")).Set(name, row => row("id"));
        RegressionFit fit = lone.Fit($"y ~ D | {name} + s");
        foreach (CoefficientTable table in new[] { fit.Hc1(), fit.Cr1("s") })
            table["D"].Warnings.Select(warning => warning.Message).Should().ContainMatch($"*1.0 of the 60 levels of '{name}'*");
    }

    [Fact]
    public void Dummies_made_by_hand_are_a_path_over_periods_and_a_lone_one_can_be_declared()
    {
        Dataset data = TestData.Case("time_named_q.csv");
        int[] periods = [-5, -4, -3, -2, 0, 1, 2, 3, 4];
        data = periods.Aggregate(data, (table, rel) => table.Set($"d{rel + 5}", row => row("rel") == rel ? 1 : 0));
        data.Fit($"y ~ {string.Join(" + ", periods.Select(rel => $"d{rel + 5}"))} | id + q").Hc1()["d9"].Warnings.Should().BeEmpty();

        data.Fit("y ~ d9 | id + q").Hc1()["d9"].Warnings.Should().ContainSingle().Which.Message.Should().EndWith("WithPanel.");
        data.WithPanel("id", "q").Fit("y ~ d9 | id + q").Hc1()["d9"].Warnings.Should().BeEmpty();
    }

    private static string[] Doubts(IEnumerable<InferenceWarning> warnings) =>
        [.. warnings.Where(warning => warning.Kind == WarningKind.MayOverReject).Select(warning => warning.Message)];

    private static string Repair(CoefficientTable table) =>
        table.Warnings.Single(warning => warning.Kind == WarningKind.CovarianceRepaired).Message;
}
