namespace ClusterInference.Results;

/// <summary>What every method's result offers, so that any of them can go into one table.</summary>
public interface IInferenceResult
{
    /// <summary>The test to report.</summary>
    TestResult Headline { get; }

    /// <summary>The headline test first, then those shown beside it.</summary>
    IReadOnlyList<TestResult> Tests { get; }

    /// <summary>Every warning of the analysis and of its tests, each once.</summary>
    IReadOnlyList<InferenceWarning> Warnings { get; }
}
