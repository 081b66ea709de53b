using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.PrincipalComponents;

/// <summary>SCPC's tests, with the components and the dependence behind them.</summary>
internal sealed class ScpcDescription(ScpcResult result) : TestsDescription(result)
{
    public override string Kind => "scpc";

    public override string Title => "Spatial correlation principal components";

    public override IEnumerable<string> Lead => [.. base.Lead, $"Locations: {Format.Count(result.PlaceCount)} places, {result.Locations}"];

    public override IEnumerable<string> Facts =>
        [
            FormattableString.Invariant(
                $"SCPC: {result.ComponentCount} principal components. The level holds for exponential correlations that average up to {result.Options.AverageCorrelation}, a range of {Format.Number(result.Range)}."
            ),
        ];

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
