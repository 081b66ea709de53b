using ClusterInference.Guards;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Resampling;

/// <summary>The options of a test that resamples clusters.</summary>
public abstract record ResamplingOptions : SimulationOptions
{
    private protected ResamplingOptions() { }

    /// <summary>The number of random draws, at most 1,000,000. Default 9,999.</summary>
    public int Draws { get; init; } = 9_999;

    internal override void Validate()
    {
        base.Validate();
        Guard.InRange(Draws, 1, 1_000_000, Setting.Of(nameof(Draws)));
    }

    internal override Fields Settings() => base.Settings().With(new() { ["draws"] = Draws });

    internal override IEnumerable<string> Facts(string method) =>
        [FormattableString.Invariant($"{method}: {Draws:N0} draws, seed {Seed}.")];
}
