using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.InternalInstruments;

/// <summary>The model and variance of <see cref="InternalIv"/>.</summary>
public sealed record InternalIvOptions : TestOptions
{
    /// <summary>The paper's recipe, whose variance takes the outcome and regressor as they are.</summary>
    public static InternalIvOptions Published { get; } = new() { CenterVariance = false };

    /// <summary>Which equation is assumed right. Default: the outcome's.</summary>
    public InternalIvModel Model { get; init; }

    /// <summary>The variance estimate. Default: the jackknife.</summary>
    public InternalIvVariance Variance { get; init; }

    /// <summary>
    /// Remove the controls from the modelled variable before estimating the variance, so that large effects do not inflate it.
    /// The estimate is the same either way. Default true.
    /// </summary>
    public bool CenterVariance { get; init; } = true;

    internal override void Validate()
    {
        base.Validate();
        Guard.Defined(Model, nameof(Model));
        Guard.Defined(Variance, nameof(Variance));
    }
}
