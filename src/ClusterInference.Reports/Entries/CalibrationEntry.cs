using ClusterInference.Calibration;
using ClusterInference.Dependence;
using ClusterInference.Reports.Charts;
using ClusterInference.Reports.Content;
using ClusterInference.Results;

namespace ClusterInference.Reports.Entries;

/// <summary>Tests on learned or given partitions, with the clusters, covariance and simulations behind them.</summary>
internal sealed class CalibrationEntry(CalibrationResult result, string? label) : TestEntry(result, result.Fit, label)
{
    public override string Kind => result is LearnedClustersResult ? "learnedClusters" : "partitionChoice";

    public override IEnumerable<string> Lead =>
        [.. base.Lead, $"Locations: {Format.Count(result.Choice.Sites.PlaceCount)} places, {result.Locations}"];

    public override IEnumerable<string> Facts =>
        [$"Headline: {Headline.Method}. Full-sample estimate: {Format.Number(result.Choice.Target.Estimate)}.", .. result.Recipe()];

    public override Fields Details() =>
        base.Details()
            .With(
                new()
                {
                    ["locations"] = result.Locations.ToString(),
                    ["placeCount"] = result.Choice.Sites.PlaceCount,
                    ["fullSampleEstimate"] = result.Choice.Target.Estimate,
                    ["plainEstimate"] = result.PlainEstimate,
                    ["disagreementPValue"] = result.DisagreementPValue,
                    ["sizeUnderTrend"] = result.Details[0].SizeUnderTrend,
                    ["trendBinds"] = result.Details[0].TrendBinds,
                    ["rowsLeftOut"] = result.Details[0].RowsLeftOut.Select(result.Fit.Data.RowNumber).ToArray(),
                    ["clusters"] = EstimatesEntry.Clusters(result.ClusterEstimates),
                    ["curvatureBias"] = result.ClusterEstimates.CurvatureBias,
                    ["clusterOfRow"] = ClusterOfRow(),
                    ["covariance"] = Covariance(result.Covariance),
                    ["boundaryDistance"] = result.BoundaryDistance,
                    ["candidates"] = result.Candidates.Select(Describe),
                    ["correlogram"] = result.Correlogram.Select(bin => new Fields
                    {
                        ["distance"] = bin.Distance,
                        ["pairs"] = bin.Pairs,
                        ["empirical"] = bin.Empirical,
                        ["fitted"] = bin.Fitted,
                    }),
                }
            );

    public override IEnumerable<Figure> Figures()
    {
        if (MapChart.CanDraw(result))
            yield return new(
                MapChart.Draw(result),
                $"The {Format.Count(result.Partition.ClusterCount)} clusters chosen for {Headline.Method}."
            );
        yield return new(
            EstimatesChart.Draw(result.ClusterEstimates, Headline),
            $"The coefficient of {Headline.Coefficient} estimated in each cluster alone, against the estimate and confidence set of {Headline.Method}."
        );
        yield return new(
            CorrelogramChart.Draw(result),
            "Correlation between pairs of rows by distance, in the data and under the fitted covariance. The calibration is as good as this fit."
        );
        yield return new(
            SizePowerChart.Draw(result),
            "Rejection rates simulated under the fitted covariance. Each test's p-value threshold is lowered until its size is at most the level, and the test then runs on the partition where its power is highest."
        );
    }

    private static Fields Covariance(CovarianceFit fit) =>
        new()
        {
            ["variance"] = fit.Kernel.Variance,
            ["range"] = fit.Kernel.Range,
            ["timeRange"] = fit.Kernel.TimeRange,
            ["frequency"] = fit.Kernel.Frequency,
            ["smoothness"] = fit.Kernel.Smoothness,
            ["nugget"] = fit.Kernel.Nugget,
            ["logLikelihood"] = fit.LogLikelihood,
            ["likelihood"] = fit.Likelihood,
            ["restricted"] = fit.IsRestricted,
            ["converged"] = fit.Converged,
        };

    private Fields Describe(Candidate candidate) =>
        new()
        {
            ["method"] = candidate.Method,
            ["form"] = candidate.Form,
            ["clusterCount"] = candidate.Partition.ClusterCount,
            ["balance"] = candidate.Balance,
            ["boundaryShare"] = candidate.BoundaryShare,
            ["nominalSize"] = candidate.NominalSize,
            ["threshold"] = candidate.Threshold,
            ["size"] = candidate.Size,
            ["power"] = candidate.Power,
            ["chosen"] = result.Details.Any(test => test.Chosen == candidate),
            ["exclusionReason"] = candidate.ExclusionReason,
        };

    /// <summary>One value per row of the data, dropped rows included, so that it can be joined to the data as a column.</summary>
    private int?[] ClusterOfRow()
    {
        var clusters = new int?[result.Fit.Data.RowCountBeforeFilters];
        foreach ((int row, int cluster) in result.Fit.Rows.Zip(result.Partition.Codes))
            clusters[result.Fit.Data.RowNumber(row) - 1] = cluster + 1;
        return clusters;
    }
}
