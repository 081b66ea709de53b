namespace ClusterInference.Results.Descriptions;

/// <summary>Any method's tests of one hypothesis. A method adds its own facts, keys, tables and figures by overriding.</summary>
internal class TestsDescription(IInferenceResult result) : Description(result.Headline.Fit)
{
    public TestResult Headline { get; } = result.Headline;

    public override IReadOnlyList<TestResult> Tests { get; } = [.. result.Tests];

    public override string Kind => "tests";

    public override bool IsSelfExplaining => GetType() == typeof(TestsDescription);

    public override (int Used, int Dropped)? Sample => (Headline.Observations, Headline.DroppedRows);

    public override string? TimePeriod => Headline.TimePeriod;

    public override TestOptions Options => Headline.Options;

    public override IEnumerable<string> Facts => Options.Facts(Headline.Method);

    // A caller's own result may leave out its tests' warnings.
    public override IReadOnlyList<InferenceWarning> Warnings =>
        field ??= [.. result.Warnings.Union(Tests.SelectMany(test => test.Warnings))];

    // A warning about another test must not be read as one about the headline.
    public override IEnumerable<ScopedWarning> PrintedWarnings =>
        from warning in Warnings
        let methods = Tests.Where(test => test.Warnings.Contains(warning)).Select(test => test.Method).ToArray()
        let isOfAll = methods.Length == 0 || Headline.Warnings.Contains(warning)
        select new ScopedWarning(warning, isOfAll ? null : "For " + string.Join(", ", methods));

    public override IReadOnlyList<TestResult> Estimates => [Headline];

    public override Fields Summary => TestFields.Of(Headline).With(new() { ["warnings"] = WarningsOf(Headline) });

    public override Fields Details() => new() { ["tests"] = Tests.Select(TestFields.Of) };

    public override IEnumerable<Fields> Rows() =>
        Tests.Select(test => TestFields.Row(test).With(new() { ["warnings"] = WarningsOf(test) }));

    /// <summary>A test's own warnings, and those of the analysis that belong to no test.</summary>
    private InferenceWarning[] WarningsOf(TestResult test) =>
        [.. test.Warnings, .. Warnings.Except(Tests.SelectMany(other => other.Warnings))];
}
