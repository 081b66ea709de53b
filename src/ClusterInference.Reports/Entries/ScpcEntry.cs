using ClusterInference.PrincipalComponents;
using ClusterInference.Reports.Content;
using ClusterInference.Results;

namespace ClusterInference.Reports.Entries;

/// <summary>SCPC's tests, with the components and the dependence behind them.</summary>
internal sealed class ScpcEntry(ScpcResult result, string? label) : TestEntry(result, result.Fit, label)
{
    public override string Kind => "scpc";

    public override IEnumerable<string> Lead => [.. base.Lead, $"Locations: {Format.Count(result.PlaceCount)} places, {result.Locations}"];

    public override IEnumerable<string> Facts => [result.Recipe];

    public override Fields Details() =>
        base.Details()
            .With(
                new()
                {
                    ["locations"] = result.Locations.ToString(),
                    ["placeCount"] = result.PlaceCount,
                    ["componentCount"] = result.ComponentCount,
                    ["range"] = result.Range,
                }
            );
}
