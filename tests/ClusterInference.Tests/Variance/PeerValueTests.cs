using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Variance;

namespace ClusterInference.Tests.Variance;

/// <summary>Values from R's sandwich, clubSandwich, AER and estimatr, and for CR3 and Conley from brute force in R.</summary>
public class PeerValueTests
{
    [Fact]
    public void Counties_by_state()
    {
        RegressionFit fit = Regression.Fit(TestData.Counties, TestData.CountyFormula);
        Check(
            fit,
            "college",
            "state",
            hc1: 0.037016565923,
            cr0: 0.084222141006,
            cr1: 0.085154539563,
            cr2: 0.08838051347,
            df: 19.392527142,
            cr3: 0.092022592186
        );
        WaldTests
            .Infer(fit, "college", StandardErrors.Conley(Locations.Geographic("lon", "lat"), 200))
            .StandardError.ShouldBeNear(0.054619973751);
    }

    [Fact]
    public void Counties_with_state_effects() =>
        Check(
            Regression.Fit(TestData.Counties, TestData.CountyFormula + " | state"),
            "college",
            "state",
            hc1: 0.056355588588,
            cr0: 0.088105125558,
            cr1: 0.088105125558 * Math.Sqrt(48.0 / 47 * 3106 / 3103),
            cr2: 0.093629410953,
            df: 20.648429305,
            cr3: 0.098928943212
        );

    [ExternalDataFact]
    public void State_production_by_region()
    {
        RegressionFit fit = Regression.Fit(TestData.Production, TestData.ProductionFormula);
        fit["log(pcap)"].ShouldBeNear(0.15500700517);
        Check(
            fit,
            "log(pcap)",
            "region",
            hc1: 0.018573502574,
            cr0: 0.084196009779,
            cr1: 0.089523313529,
            cr2: 0.10212468581,
            df: 6.0982983853,
            cr3: 0.11855619906
        );
        WaldTests
            .Infer(fit, "log(pcap)", StandardErrors.TwoWay("state", "year", smallSampleCorrection: false))
            .StandardError.ShouldBeNear(0.061717985616);
    }

    // The values from here on are printed by reference-values.R.
    [Fact]
    public void Unclustered_errors_and_the_Hotelling_test()
    {
        RegressionFit fit = Regression.Fit(TestData.Counties, TestData.CountyFormula);
        Errors(fit, StandardErrors.Classical, StandardErrors.Hc0, StandardErrors.Hc2, StandardErrors.Hc3)
            .ShouldBeNear([0.0190667600403, 0.0369927303982, 0.0377158682063, 0.0384670686881]);
        JointTestResult joint = WaldTests.Joint(fit, ["college", "homeownership", "income"], StandardErrors.Cr2("state"));
        joint.Statistic.ShouldBeNear(73.4864722872);
        joint.DegreesOfFreedom.ShouldBeNear(20.8873686910);
    }

    [Fact]
    public void Weights_and_effects_that_cross_the_clusters()
    {
        Errors(
                Regression.Fit(TestData.Counties, "turnout ~ college + homeownership", new() { Weights = "income" }),
                StandardErrors.Hc3,
                StandardErrors.Cr1("state")
            )
            .ShouldBeNear([0.0158324690736, 0.0482294834380]);
        Dataset banded = TestData.Counties.Set("band", row => Math.Floor(row("lat") / 2));
        TestResult crossed = WaldTests.Infer(
            Regression.Fit(banded, TestData.CountyFormula + " | band"),
            "college",
            StandardErrors.Cr2("state")
        );
        crossed.StandardError.ShouldBeNear(0.0928170277934);
        crossed.DegreesOfFreedom.ShouldBeNear(23.2022830977929);
    }

    [Fact]
    public void Two_stage_least_squares()
    {
        RegressionFit fit = Regression.Fit(TestData.Counties, "turnout ~ homeownership | college ~ income + lat");
        Errors(fit, StandardErrors.Classical, StandardErrors.Hc1, StandardErrors.Cr1("state"), StandardErrors.Cr2("state"))
            .ShouldBeNear([0.0186486280714, 0.0219076252818, 0.0711938754287, 0.0728369919162]);
        Errors(fit, StandardErrors.Hc2, StandardErrors.Hc3).ShouldBeNear([0.0219589236621, 0.0220214420489]);
        WaldTests.Infer(fit, "college", StandardErrors.Cr2("state")).DegreesOfFreedom.ShouldBeNear(25.5400565718023);
        FirstStage stage = InstrumentTests.FirstStages(fit, StandardErrors.Cr1("state")).Single();
        stage.Robust.Statistic.ShouldBeNear(114.177901244);
        stage.Robust.PValue.ShouldBeNear(9.05284727688e-19);
        stage.Classical.Statistic.ShouldBeNear(2495.22726504);
        stage.ToString().Should().Match("*CR1 * 114.2 * 2 * 47 *Classical, for comparison only * 2495 * 2  3103 *");
    }

    private static IEnumerable<double> Errors(RegressionFit fit, params StandardErrors[] kinds) =>
        kinds.Select(kind => WaldTests.Infer(fit, "college", kind).StandardError.Value);

    private static void Check(
        RegressionFit fit,
        string coefficient,
        string clusters,
        double hc1,
        double cr0,
        double cr1,
        double cr2,
        double df,
        double cr3
    )
    {
        TestResult Test(StandardErrors errors) => WaldTests.Table(fit, errors)[coefficient];
        Test(StandardErrors.Hc1).StandardError.ShouldBeNear(hc1);
        Test(StandardErrors.Cr0(clusters)).StandardError.ShouldBeNear(cr0);
        Test(StandardErrors.Cr1(clusters)).StandardError.ShouldBeNear(cr1);
        Test(StandardErrors.Cr2(clusters)).StandardError.ShouldBeNear(cr2);
        Test(StandardErrors.Cr2(clusters)).DegreesOfFreedom.ShouldBeNear(df);
        Test(StandardErrors.Cr3(clusters)).StandardError.ShouldBeNear(cr3);
    }
}
