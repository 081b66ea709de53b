using ClusterInference.IO;

namespace ClusterInference.Tests.References;

/// <summary>Published studies, each from its raw file to its table.</summary>
public class PublishedStudyTests
{
    /// <summary>Stata's output in the README of summclust.</summary>
    [ExternalDataFact]
    public void Marriage_and_the_wages_of_young_women()
    {
        var women = DataFile.Read(TestData.ExternalPath("young_women_wages.csv")).Where("age >= 20 & age <= 40 & !missing(ind_code)");
        var fit = women.Fit("ln_wage ~ msp + union + race + C(grade) + C(age) + C(birth_yr)");
        var table = new JournalTable().Add(fit.Cr1("ind_code")).Below(fit.Cr3("ind_code")).Keep("msp").Digits(7);
        table.ToString().Should().MatchRegex(@"msp +-0\.0269398\n +\(0\.0082478\)\n +\[0\.011150\d\]");
    }

    /// <summary>Autor, Dorn and Hanson (2013).</summary>
    [ExternalDataFact]
    public void The_China_shock()
    {
        var zones = DataFile.Read(TestData.ExternalPath("china_shock.csv"));
        var fit = zones.Fit("d_sh_empl_mfg ~ t2 + l_* + C(division) | shock ~ IV", weights: "weights");
        var table = new JournalTable().Add(fit.Cr0("statefip")).Keep("shock").Digits(7);
        table.ToString().Should().MatchRegex(@"shock +-0\.5963601\n +\(0\.0987739\)").And.MatchRegex("division effects +Yes");
    }

    /// <summary>Acemoglu, Naidu, Restrepo and Robinson (2019).</summary>
    [ExternalDataFact]
    public void Democracy_and_growth()
    {
        var panel = DataFile.Read(TestData.ExternalPath("democracy_growth.csv")).WithPanel("wbcode2", "year");
        var table = new JournalTable().Keep("dem", "lag(y)").Digits(3);
        foreach (int lags in new[] { 1, 2, 4, 8 })
        {
            var tests = panel.Fit($"y ~ dem + lag(y, 1:{lags}) | wbcode2 + year").Cr1("wbcode2");
            table = table.Add(tests).AddEstimate("Long run", tests.DeltaMethod("dem / (1 - sum(lag(y, *)))"));
        }

        table.ToString().Should().MatchRegex(@"dem +0.973 +0.651 +0.787 +0.887\n +\(0.294\) +\(0.248\) +\(0.226\) +\(0.245\)");
        table
            .ToString()
            .Should()
            .MatchRegex(@"1\)( +\S+){2} +1.238 ")
            .And.MatchRegex(@"Long run( +\S+){2} +21.240 .*\n( +\S+){2} +\(7.215\)");
    }

    /// <summary>The same paper's estimators that allow for feedback put the first lag at 1.150 and 1.204.</summary>
    [ExternalDataFact]
    public void Democracy_and_growth_with_feedback()
    {
        var panel = DataFile.Read(TestData.ExternalPath("democracy_growth.csv")).WithPanel("wbcode2", "year");
        var result = panel.Fit("y ~ dem + lag(y, 1:4) | wbcode2 + year").DynamicPanel("lag(y)");
        result.Headline.Estimate.Should().BeInRange(1.150, 1.204);
        new JournalTable().Add(result).ToString().Should().MatchRegex("Estimator +Internal IV");
    }

    /// <summary>Müller and Watson's table on the data of Chetty, Hendren, Kline and Saez (2014).</summary>
    [ExternalDataTheory]
    [InlineData("FracBlack", "-0.60", "[-0.74, -0.47]", 0.36)]
    [InlineData("RacSeg", "-0.38", "[-0.47, -0.29]", 0.14)]
    [InlineData("Gini", "-0.60", "[-0.79, -0.42]", 0.37)]
    [InlineData("FracSM", "-0.77", "[-0.92, -0.62]", 0.59)]
    public void Correlates_of_mobility(string regressor, string estimate, string set, double rSquared)
    {
        var zones = DataFile.Read(TestData.ExternalPath("mobility_zones.csv")).Where("State != 'AK' & State != 'HI'");
        var fit = zones.Fit($"scale(AM) ~ 0 + scale({regressor})");
        var table = new JournalTable().Add(fit.Cr1("State"), shown: Shown.ConfidenceSet).Digits(2);
        table.ToString().Should().ContainAll($" {estimate}\n", set);
        fit.RSquared.Should().BeApproximately(rSquared, 0.005);
    }
}
