using ClusterInference.Calibration;
using ClusterInference.Clustering;
using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.InternalInstruments;
using ClusterInference.IO;
using ClusterInference.PrincipalComponents;
using ClusterInference.Reports;
using ClusterInference.Resampling;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Variance;

namespace ClusterInference.Tests.Docs;

/// <summary>The examples in the README and in the pages on the methods.</summary>
public class MethodExamples
{
    [Fact]
    public void The_first_example()
    {
        var data = DataFile.Read("us_counties_1980.csv");
        var fit = Regression.Fit(data, "turnout ~ college + homeownership + income");
        var result = LearnedClusters.Infer(fit, "college", Locations.Geographic("lon", "lat"));
        Console.WriteLine(result);
        double p = result.Headline.PValue;

        fit["college"].ShouldBeNear(0.6920047012);
        p.Should().BeLessThan(0.05);
        string readme = File.ReadAllText(Path.Combine(TestData.Root, "README.md"));
        readme.Should().Contain($"```text\n{result}\n```");
        result.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void Tables()
    {
        var fromArrays = new Dataset(Column.Numbers("wage", [10.5, 12, 9]), Column.Text("state", ["01", "06", "01"]));
        var fromRecords = Dataset.FromRecords([new { Wage = 10.5, State = "01" }, new { Wage = 12.0, State = "06" }]);

        fromRecords["wage"].ToNumbers().Should().Equal(fromArrays["wage"].ToNumbers()[..2]);
    }

    [Fact]
    public void Formulas_and_hypotheses()
    {
        Dataset data = TestData.Counties;

        var fit = Regression.Fit(data, "turnout ~ log(income) | state | college ~ homeownership", new() { Weights = "income" });
        double estimate = fit["college"];

        var options = new TestOptions { NullValue = 0.5, Alpha = 0.01, Alternative = Alternative.Greater };
        TestResult test = WaldTests.Infer(fit, "college", StandardErrors.Cr1("state"), options);
        bool cautioned = test.Warnings.Any(warning => warning.Kind == WarningKind.DominantCluster);

        (test.Estimate, test.ConfidenceSet.Upper, cautioned).Should().Be((estimate, double.PositiveInfinity, false));
    }

    [Fact]
    public void Learned_clusters_and_their_pieces()
    {
        Dataset data = TestData.Counties;

        var fit = Regression.Fit(data, "turnout ~ college + homeownership + income");
        var locations = Locations.Geographic("lon", "lat");
        var college = LearnedClusters.Infer(fit, "college", locations);
        var income = LearnedClusters.Infer(fit, "income", locations, new() { Partitions = college.Partitions });

        var places = Locations.Geographic("lon", "lat").ReadFrom(data);
        KMedoidsResult regions = KMedoids.Cluster(places, 8);
        CovarianceFit covariance = Qmle.Fit(fit.Residuals, places);
        TestResult onRegions = FewClusterTests.Infer(fit, "college", regions.Partition, new() { Method = FewClusterMethod.Crs });
        TestResult onEstimates = FewClusterTests.Im([0.41, 0.62, 0.35, 0.80, 0.57, 0.49]);
        CalibrationResult best = PartitionChoice.Infer(fit, "college", places, [regions.Partition, "state"]);

        income.Partitions.Should().Equal(college.Partitions);
        regions.Partition.Assignments.Should().Equal(college.Partitions[6].Assignments);
        covariance.Converged.Should().BeTrue();
        onRegions.PValue.Should().BeGreaterThanOrEqualTo(1.0 / 128);
        onEstimates.Estimate.ShouldBeNear(0.54);
        best.Partitions.Select(partition => partition.ClusterCount).Should().Equal(8, 48);
    }

    [Fact]
    public void Efficient_and_every_coefficient()
    {
        Dataset data = TestData.Counties;

        var fit = Regression.Fit(data, "turnout ~ college + homeownership + income");
        var result = LearnedClusters.Infer(fit, "college", Locations.Geographic("lon", "lat"), LearnedClustersOptions.Efficient);
        double? plain = result.PlainEstimate;

        var table = LearnedClusters.Table(fit, Locations.Geographic("lon", "lat"));
        var report = new Report().Add(WaldTests.Table(fit, StandardErrors.Cr1("state")), "By state").Add(table, "Learned");

        static double Width(TestResult test) => test.ConfidenceSet.Upper - test.ConfidenceSet.Lower;
        Width(result.Headline).Should().BeLessThan(Width(table["college"]));
        table["college"].ConfidenceSet.Contains(plain.Value).Should().BeTrue();
        report.ToString().Should().Contain(table["income"].ConfidenceSet.ToString());
    }

    [Fact]
    public void Subsampling_and_the_bootstraps()
    {
        Dataset data = TestData.Counties;

        var fit = Regression.Fit(data, "turnout ~ college + homeownership + income");
        var diagnostics = ClusterDiagnostics.Compute(fit, "college", "state");
        Console.WriteLine(diagnostics.Explanation);

        var subsampled = ScoreSubsampling.Infer(fit, "college", "state");
        TestResult wild = WildBootstrap.Infer(fit, "college", "state", new() { Draws = 99_999 });
        TestResult pairs = PairsBootstrap.Infer(fit, new LinearCombination(("college", 1), ("homeownership", -1)), "state");

        diagnostics.Cr3.StandardError.ShouldBeNear(0.092022592186);
        subsampled.Headline.StandardError.ShouldBeNear(0.084222141006);
        wild.StandardError.ShouldBeNear(0.085154539563);
        pairs.Estimate.ShouldBeNear(fit["college"] - fit["homeownership"]);
    }

    [Fact]
    public void Standard_errors()
    {
        Dataset data = TestData.Counties;

        var fit = Regression.Fit(data, "turnout ~ college + homeownership + income | state");
        CoefficientTable table = WaldTests.Table(fit, StandardErrors.Cr2("state"));
        TestResult gap = WaldTests.Infer(fit, new LinearCombination(("college", 1), ("homeownership", -1)), StandardErrors.Cr1("state"));
        JointTestResult both = WaldTests.Joint(fit, ["college", "income"], StandardErrors.Conley(Locations.Geographic("lon", "lat"), 200));

        var iv = Regression.Fit(data, "turnout ~ homeownership | college ~ income + lat");
        FirstStage stage = InstrumentTests.FirstStages(iv, StandardErrors.Cr1("state"))[0];
        TestResult robust = InstrumentTests.AndersonRubin(iv, "college", "state");

        table["college"].StandardError.ShouldBeNear(0.093629410953);
        gap.Coefficient.Should().Be("college - homeownership");
        both.Restrictions.Should().Equal("college = 0", "income = 0");
        stage.Robust.Statistic.ShouldBeNear(114.177901244);
        robust.Estimate.Should().Be(iv["college"]);
    }

    [Fact]
    public void Testing_for_a_warning()
    {
        Dataset data = TestData.Counties;

        var fit = Regression.Fit(data, "turnout ~ college + homeownership + income");
        TestResult test = WaldTests.Infer(fit, "college", StandardErrors.Cr1("state"));
        bool fewTreated = test.Warnings.Any(warning => warning.Kind == WarningKind.DominantCluster);

        fewTreated.Should().BeFalse();
    }

    [Fact]
    public void Principal_components()
    {
        Dataset data = TestData.Counties;

        var fit = Regression.Fit(data, "turnout ~ college + homeownership + income");
        ScpcResult result = Scpc.Infer(fit, "college", Locations.Geographic("lon", "lat"));

        result.Headline.Rejects.Should().BeTrue();
    }

    [Fact]
    public void Other_models()
    {
        Dataset counties = TestData.Counties, houses = DataFile.Read(Path.Combine(TestData.Root, "samples", "data", "lucas_house_sales.csv"));

        var sales = Regression.Fit(houses, "price ~ age + rooms + offset(log(area)) | year", new() { Family = ModelFamily.Poisson });
        var high = Regression.Fit(counties, "I(turnout > 0.6) ~ college + income", new() { Family = ModelFamily.Logit });
        var result = LearnedClusters.Infer(high, "college", Locations.Geographic("lon", "lat"));

        double[] y = [.. houses["price"].ToNumbers().Select(price => Math.Log(price))];
        double mean = y.Average();
        var fit = Regression.FitCustom(houses, "mean", rows => rows.Average(row => y[row]), y.Select(value => value - mean));
        var test = WaldTests.Infer(fit, "mean", StandardErrors.Cr3("year"));

        sales.Residuals.Average().Should().BeApproximately(0, 1e-3);
        result.ClusterEstimates.CurvatureBias.Should().BePositive();
        test.ShouldMatch(WaldTests.Infer(Regression.Fit(houses, "log(price) ~ 1"), "(Intercept)", StandardErrors.Cr3("year")));
        fit.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void A_time_step()
    {
        Dataset data = TestData.Case("panel.csv");

        var monthly = data.WithPanel("state", "ym").WithTimeStep("ym", TimeStep.Month);
        var fit = Regression.Fit(monthly, "y ~ lag(x)");

        fit["lag(x)"].Should().BeApproximately(0.454, 5e-4);
    }

    [Fact]
    public void A_dynamic_panel()
    {
        Dataset drawn = Synthetic.DynamicPanel(1, 1_000, 7);
        var panel = new Dataset(
            new[] { ("firm", "id"), ("year", "t"), ("sales", "y"), ("adverts", "x") }.Select(name => Column.Numbers(name.Item1, drawn[name.Item2].ToNumbers()))
        );

        var fit = Regression.Fit(panel.WithPanel("firm", "year"), "sales ~ lag(sales) + lag(sales, 2) + adverts | firm + year");
        var options = InternalIvOptions.Efficient with { Predetermined = ["adverts"] };
        var result = InternalIv.Infer(fit, "lag(sales)", "firm", Exclusion.WeakExogeneity("year"), options);
        Console.WriteLine(result);

        TestResult adverts = result["adverts"];
        TestResult unitRoot = result.Test(new(("lag(sales)", 1), ("lag(sales, 2)", 1)), new() { NullValue = 1 });
        JointTestResult noDynamics = result.TestJointly(["lag(sales)", "lag(sales, 2)"]);

        (result.Headline.ConfidenceSet.Contains(0.5), adverts.ConfidenceSet.Contains(1)).Should().Be((true, true));
        result.Ols.ConfidenceSet.Upper.Should().BeLessThan(0.45);
        Math.Max(unitRoot.PValue, noDynamics.PValue).Should().BeLessThan(0.001);
    }

    [Fact]
    public void A_spatial_spillover()
    {
        Dataset data = TestData.Counties;

        var fit = Regression.Fit(data, "turnout ~ college + homeownership + income | state");
        var sweep = InternalIv.Sweep(
            fit, "college", "state", [0, 40, 80], km => Exclusion.Distance(Locations.Geographic("lon", "lat"), km),
            new() { Model = InternalIvModel.DoublyRobust });

        sweep.Points[0].Result.Headline.Estimate.ShouldBeNear(0.29771730352);
        sweep.Points.Select(point => point.Result.EffectiveSampleSize).Should().BeInDescendingOrder();
    }
}
