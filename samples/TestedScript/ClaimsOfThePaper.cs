using ClusterInference;
using ClusterInference.Data;
using ClusterInference.IO;
using ClusterInference.Results;
using Xunit;

namespace TestedScript;

/// <summary>Each test is a sentence of the paper. A change to the data or the script that makes one false fails the build.</summary>
public class ClaimsOfThePaper
{
    private static readonly Dataset Counties = DataFile.Read(Path.Combine(AppContext.BaseDirectory, "us_counties_1980.csv"));
    private static readonly LearnedClustersResult Result = TurnoutAnalysis.Run(Counties);

    /// <summary>"We use all 3,107 counties."</summary>
    [Fact]
    public void NoCountyIsDropped() => Assert.Equal((3107, 0), (Result.Headline.Observations, Result.Headline.DroppedRows));

    /// <summary>"The least-squares coefficient of college is 0.69."</summary>
    [Fact]
    public void TheEstimateIsAsPrinted() => Assert.Equal(0.69, Result.Fit["college"], precision: 2);

    /// <summary>"All three tests find a positive coefficient, allowing for spatial dependence."</summary>
    [Fact]
    public void EveryTestExcludesZero() => Assert.All(Result.Tests, test => Assert.True(test.ConfidenceSet.Lower > 0));

    /// <summary>"The analysis raises no warning, and the coefficient stays positive when we control for a spatial trend."</summary>
    [Fact]
    public void TheResultSurvivesATrend()
    {
        var detrended = TurnoutAnalysis.Run(Counties, withTrend: true);
        Assert.Empty(Result.Warnings);
        Assert.DoesNotContain(detrended.Warnings, warning => warning.Kind == WarningKind.LongRangeDependence);
        Assert.True(detrended.Headline.ConfidenceSet.Lower > 0);
    }

    /// <summary>"Our result does not depend on how the file is sorted."</summary>
    [Fact]
    public void RowOrderDoesNotMatter()
    {
        var reversed = TurnoutAnalysis.Run(Counties.SelectRows(Enumerable.Range(0, Counties.RowCount).Reverse()));
        Assert.Equal(Result.Headline.PValue, reversed.Headline.PValue, precision: 6);
    }
}
