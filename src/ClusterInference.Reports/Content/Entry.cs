using ClusterInference.Results.Descriptions;

namespace ClusterInference.Reports.Content;

/// <summary>One result in a report.</summary>
/// <param name="result">What it says of itself.</param>
/// <param name="label">The caller's name for it, or null.</param>
internal sealed class Entry(Description result, string? label)
{
    public Description Result => result;

    public string? Label => label;
}
