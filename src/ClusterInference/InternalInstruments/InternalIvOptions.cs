using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.InternalInstruments;

/// <summary>The model, weights and variance of <see cref="InternalIv"/>.</summary>
public sealed record InternalIvOptions : TestOptions, IPreset<InternalIvOptions>
{
    /// <summary>Creates the default options.</summary>
    public InternalIvOptions() { }

    /// <summary>Copies a preset, for languages such as F# that have no <c>with</c> and set properties as they construct.</summary>
    /// <param name="preset">The options to start from.</param>
    public InternalIvOptions(IPreset<InternalIvOptions> preset)
        : this(preset.Options) { }

    InternalIvOptions IPreset<InternalIvOptions>.Options => this;

    /// <summary>The paper's recipe, which takes the outcome and the regressors as they are.</summary>
    public static InternalIvOptions Published { get; } = new() { CenterVariance = false, CenterLevel = false };

    /// <summary>For panels: centred levels and a fitted working moment. It is far more precise when a regressor is persistent.</summary>
    public static InternalIvOptions Efficient { get; } = new() { CenterLevel = true, RegressorMoment = WorkingCovariance.Fitted };

    /// <summary>Which equation is assumed right. Default: the outcome's.</summary>
    public InternalIvModel Model { get; init; }

    /// <summary>The variance estimate. Default: the jackknife.</summary>
    public InternalIvVariance Variance { get; init; }

    /// <summary>
    /// Remove the controls from the modelled variable before estimating the variance, so that large effects do not inflate it.
    /// The estimate is the same either way. Default true.
    /// </summary>
    public bool CenterVariance { get; init; } = true;

    /// <summary>
    /// Further regressors that may respond to other rows' errors, to be instrumented with the tested one and the outcome's lags. A
    /// column's name stands for every term built from that column; a coefficient's name works too.
    /// </summary>
    public IReadOnlyList<string> Predetermined
    {
        get;
        init => field = new NameList(value);
    } = new NameList([]);

    /// <summary>
    /// Subtract the mean outside each row's cluster from the instrument, or in the design model from the outcome, so that a level
    /// far from zero adds no noise. Null, the default, does so when several regressors are instrumented. The doubly robust model
    /// removes levels by itself, and a model without a constant keeps them.
    /// </summary>
    public bool? CenterLevel { get; init; }

    /// <summary>Ω, a working second moment of the instrumented regressors; null for uncorrelated rows of equal variance.</summary>
    public WorkingCovariance? RegressorMoment { get; init; }

    /// <summary>Σ, a working covariance of the errors; null for uncorrelated rows of equal variance. The variance estimate does not rely on it.</summary>
    public WorkingCovariance? ErrorCovariance { get; init; }

    /// <summary>These options with what they leave open taken from <see cref="Efficient"/>. Uncentred levels ask for the paper's estimator.</summary>
    internal InternalIvOptions OrEfficient() =>
        CenterLevel == false ? this : this with { CenterLevel = true, RegressorMoment = RegressorMoment ?? Efficient.RegressorMoment };

    internal override void Validate()
    {
        base.Validate();
        Guard.Defined(Model, Setting.Of(nameof(Model)));
        Guard.Defined(Variance, Setting.Of(nameof(Variance)));
        if (ErrorCovariance == WorkingCovariance.Fitted)
            throw Guard.Invalid(
                $"ErrorCovariance is WorkingCovariance.Fitted, which describes a regressor. Use it as RegressorMoment, and give the errors an autoregressive covariance or a function."
            );
    }

    internal override Fields Settings() =>
        base.Settings()
            .With(
                new()
                {
                    ["model"] = Model,
                    ["variance"] = Variance,
                    ["centerVariance"] = CenterVariance,
                    ["centerLevel"] = CenterLevel,
                    ["predetermined"] = Predetermined,
                    ["regressorMoment"] = RegressorMoment?.ToString(),
                    ["errorCovariance"] = ErrorCovariance?.ToString(),
                }
            );
}
