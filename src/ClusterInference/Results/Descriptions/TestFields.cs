namespace ClusterInference.Results.Descriptions;

/// <summary>The published keys of a test. They are spelled out so that renaming a property cannot change one.</summary>
internal static class TestFields
{
    public static Fields Of(TestResult test) =>
        new()
        {
            ["method"] = test.Method,
            ["coefficient"] = test.Coefficient,
            ["estimate"] = test.Estimate,
            ["standardError"] = test.StandardError,
            ["statistic"] = test.Statistic,
            ["degreesOfFreedom"] = test.DegreesOfFreedom,
            ["pValue"] = test.PValue,
            ["rawPValue"] = test.RawPValue,
            ["confidenceSet"] = test.ConfidenceSet,
            ["nullValue"] = test.Options.NullValue,
            ["alternative"] = test.Options.Alternative,
            ["alpha"] = test.Options.Alpha,
            ["clusterCount"] = test.ClusterCount,
            ["observations"] = test.Observations,
            ["droppedRows"] = test.DroppedRows,
            ["timePeriod"] = test.TimePeriod,
            ["warnings"] = test.Warnings,
        };

    /// <summary>A CSV row. Only a set in one piece gets its ends as numbers: those of a split set would pass for an interval.</summary>
    public static Fields Row(TestResult test) =>
        test.ConfidenceSet.Intervals is [var only]
            ? Of(test).With(new() { ["confidenceLow"] = only.Lower, ["confidenceHigh"] = only.Upper })
            : Of(test);
}
