using ClusterInference.Dependence;
using ClusterInference.FewClusters;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;
using ClusterInference.Results.Figures;
using ClusterInference.Spatial;

namespace ClusterInference.Calibration;

/// <summary>Tests on learned or given partitions, with the clusters, covariance and simulations behind them.</summary>
internal sealed class CalibrationDescription(CalibrationResult result) : TestsDescription(result)
{
    public override string Kind => result.Kind;

    public override string Title => result.Title;

    // The result leaves out the standing cautions about tests other than the headline.
    public override IReadOnlyList<InferenceWarning> Warnings => result.Warnings;

    public override IEnumerable<string> Lead =>
        [.. base.Lead, $"Locations: {Format.Count(result.Choice.Sites.PlaceCount)} places, {result.Locations}"];

    public override IEnumerable<string> Facts
    {
        get
        {
            IEnumerable<string> own = result.ClusterEstimates.Estimates.Select(estimate =>
                estimate is null ? "none" : Format.Number(estimate)
            );
            yield return $"Headline: {Headline.Method}. Full-sample estimate: {Format.Number(result.Choice.Target.Estimate)}. Cluster estimates: {string.Join(", ", own)}.";
            if (result.Choice.Recipe.Refinements is { } refinements)
                yield return refinements;
            if (result.Choice.Plain is { Estimate: not null } plain)
                yield return $"Plain estimate on the same clusters: {Format.Number(plain.Estimate)}. Test of the difference: p {Format.PValueSentence(plain.PValue)}.";

            CalibratedTest? averaged = result.Details.FirstOrDefault(test => test.Chosen.Method.FitsClustersAlone());
            if (result.Options.CorrectCurvature && averaged?.ClusterEstimates.CurvatureBias is { } bias and not 0)
                yield return $"IM and CRS take the bias from the model's curvature off each cluster's estimate: {Format.Number(bias)} for {averaged.Test.Method}.";
            yield return $"Covariance of the {(ModelsScores ? "scores" : result.Fit.Model.ErrorsName)}: {result.Covariance.Describe()}.";
            yield return FormattableString.Invariant(
                $"Clusters and p-values calibrated on {result.Options.Draws:N0} draws from it, seed {result.Options.Seed}."
            );
        }
    }

    public override IEnumerable<Figure> Figures => new Figure?[] { Map, OwnEstimates, Correlogram, SizeAndPower }.OfType<Figure>();

    /// <summary>Null unless the locations have two coordinates.</summary>
    public MapFigure? Map =>
        result.Choice.Sites.Display.Length != 2
            ? null
            : new(result.Choice.Sites, result.Partition, result.Locations)
            {
                Caption = $"The {Format.Count(result.Partition.ClusterCount)} clusters chosen for {Headline.Method}.",
            };

    public EstimatesFigure OwnEstimates => new EstimatesDescription(result.ClusterEstimates).Against(Headline);

    public CorrelogramFigure Correlogram =>
        new(
            DistanceLabel,
            ModelsScores ? "scores" : "residuals",
            [.. result.Correlogram.Select(bin => (bin.Distance, bin.Empirical, bin.Fitted))]
        )
        {
            Caption =
                "Correlation between pairs of rows by distance, in the data and under the fitted covariance. The calibration is as good as this fit.",
        };

    /// <summary>The tests in the headline's form that suit some candidate.</summary>
    public SizePowerFigure SizeAndPower
    {
        get
        {
            TestForm form = result.Details[0].Chosen.Form;
            IEnumerable<SizePowerFigure.Curve> curves =
                from candidate in result.Candidates
                where candidate.Form == form
                orderby candidate.Method, candidate.Partition.ClusterCount
                let point = new SizePowerFigure.Point(
                    candidate.Partition.ClusterCount,
                    candidate.NominalSize,
                    candidate.Power,
                    IsChosen(candidate)
                )
                group point by candidate.Method into method
                where method.Any(point => point.Power is not null)
                select new SizePowerFigure.Curve(method.Key.Label(form, instrumented: false), (int)method.Key, [.. method]);
            return new(result.Options.Alpha, [.. curves])
            {
                Caption =
                    "Rejection rates simulated under the fitted covariance. Each test's p-value threshold is lowered until its size is at most the level, and the test then runs on the partition where its power is highest.",
            };
        }
    }

    private bool ModelsScores => result.Options.Model == CalibrationModel.Scores;

    private string DistanceLabel =>
        result.Choice.Sites.Geometry switch
        {
            Geometry.Sphere => "Distance (km)",
            Geometry.Matrix => "Dissimilarity",
            _ => "Distance (units of the coordinates)",
        };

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
                    ["clusters"] = EstimatesDescription.Clusters(result.ClusterEstimates),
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

    private bool IsChosen(Candidate candidate) => result.Details.Any(test => test.Chosen == candidate);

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
            ["chosen"] = IsChosen(candidate),
            ["exclusionReason"] = candidate.Obstacle,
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
