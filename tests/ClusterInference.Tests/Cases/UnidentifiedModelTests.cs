using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Results;
using ClusterInference.Variance;

namespace ClusterInference.Tests.Cases;

/// <summary>Event studies and counts whose numbers mean less than they seem to. The inputs are synthetic.</summary>
public class UnidentifiedModelTests
{
    private const string EventStudy = "y ~ C(rel, ref = -1) | id + year";
    private const string AverageEffect = "mean(C(rel)[0:3])";

    [Theory]
    [InlineData(EventStudy, 0.329)]
    [InlineData("y ~ C(rel, ref = -1) + C(year) | id", 2.272)]
    public void An_event_study_without_untreated_units_depends_on_the_dropped_column(string formula, double arbitrary)
    {
        CoefficientTable table = TestData.Case("all_treated.csv").Fit(formula).Cr1("id");
        TestResult average = table.Test(AverageEffect);
        average.Estimate.Should().BeApproximately(arbitrary, 5e-4);
        foreach (IReadOnlyList<InferenceWarning> warnings in new[] { average.Warnings, table.TestJointly("C(rel)[-*]").Warnings })
            warnings
                .Single(warning => warning.Kind == WarningKind.NotIdentified)
                .Message.Should()
                .Match("*depend on which column was dropped*C(rel, ref = c(-1, -5))*never treated*");

        // A change of slope is the same whichever column goes.
        table.Test("C(rel)[0] + C(rel)[-2]").ShouldNotWarn(WarningKind.NotIdentified);
    }

    [Fact]
    public void A_second_reference_period_recovers_the_true_effect()
    {
        CoefficientTable table = TestData.Case("all_treated.csv").Fit("y ~ C(rel, ref = c(-1, -5)) | id + year").Cr1("id");
        table.Test(AverageEffect).ConfidenceSet.Contains(1.75).Should().BeTrue();
        table.Warnings.Should().NotContain(warning => warning.Kind == WarningKind.NotIdentified);
    }

    [Fact]
    public void A_period_with_only_zeros_is_named_by_every_hypothesis_that_covers_it()
    {
        RegressionFit fit = TestData.Case("poisson_zero_period.csv").FitPoisson(EventStudy);
        CoefficientTable table = fit.Cr1("id");
        fit.Warnings.Single(warning => warning.Kind == WarningKind.ColumnsDropped).Message.Should().EndWith("'C(rel)[-3]', 'C(rel)[1]'.");
        Expect.Refused(() => table.Test(AverageEffect), "'C(rel)[1]' has no finite estimate*");
        Expect.Refused(() => table.DeltaMethod("exp(sum(C(rel)[-*]))"), "'C(rel)[-3]' has no finite estimate*");
        Expect.Refused(() => fit.WildBootstrap("sum(C(rel))", "id"), "'C(rel)[-3]' has no finite estimate*");
        table
            .TestJointly("C(rel)[-*]")
            .Warnings.Single(warning => warning.Kind == WarningKind.NotIdentified)
            .Message.Should()
            .Match("*'C(rel)[-3]', which this test leaves out*");
        table.Test("mean(C(rel)[2:3])").ShouldNotWarn(WarningKind.NotIdentified);
    }

    [Fact]
    public void Rows_that_a_regressor_separates_are_dropped_and_counted()
    {
        Dataset data = TestData.Case("separated.csv");
        RegressionFit fit = data.FitPoisson("y ~ x + embargo | id + t");
        TestResult test = fit.Cr1("id")["x"];
        test.Estimate.Should().BeApproximately(0.2783, 5e-5);
        test.StandardError.Should().BeApproximately(0.05419, 5e-6);
        test.Warnings.Select(warning => warning.Message).Should().ContainMatch("2 of 100 rows*by 'embargo' (separation).");
        test.ShouldNotWarn(WarningKind.NotIdentified);
        Expect.Refused(() => fit["embargo"], "'embargo' has no finite estimate*");
    }
}
