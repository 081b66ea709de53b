using ClusterInference.Numerics;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Results;

/// <summary>The options of a test that may draw random numbers.</summary>
public record SimulationOptions : TestOptions
{
    /// <summary>The seed. Default 1, so that a rerun gives the same numbers.</summary>
    public int Seed { get; init; } = RandomStream.DefaultSeed;

    internal override Fields Settings() => base.Settings().With(new() { ["seed"] = Seed });
}
