using ClusterInference.Guards;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Resampling;

/// <summary>How <see cref="WildBootstrap"/> draws its samples. If there are no more weight vectors than draws, all are used.</summary>
public sealed record WildBootstrapOptions : ResamplingOptions
{
    /// <summary>The weights. Default Rademacher.</summary>
    public WildWeights Weights { get; init; }

    /// <summary>Whether samples are drawn from the fit that satisfies the null hypothesis. Default true.</summary>
    public bool ImposeNull { get; init; } = true;

    internal override void Validate()
    {
        base.Validate();
        Guard.Defined(Weights, nameof(Weights));
    }

    internal override Fields Settings() => base.Settings().With(new() { ["weights"] = Weights, ["imposeNull"] = ImposeNull });

    internal override IEnumerable<string> Facts(string method) =>
        [
            FormattableString.Invariant(
                $"{method}: {Weights} weights, null {(ImposeNull ? "" : "not ")}imposed, up to {Draws:N0} draws, seed {Seed}."
            ),
        ];
}
