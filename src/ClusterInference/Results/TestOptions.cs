using System.Diagnostics.CodeAnalysis;
using ClusterInference.Guards;
using ClusterInference.Results.Descriptions;
using ClusterInference.Threading;

namespace ClusterInference.Results;

/// <summary>The hypothesis and level of a test. Every method's options extend this record.</summary>
[DynamicallyAccessedMembers(
    DynamicallyAccessedMemberTypes.PublicProperties | DynamicallyAccessedMemberTypes.PublicParameterlessConstructor
)]
public record TestOptions
{
    /// <summary>The value under the null hypothesis. Default 0. It never changes the confidence set.</summary>
    public double NullValue { get; init; }

    /// <summary>The significance level, above 0 and below 0.5. Default 0.05, which gives 95% confidence sets.</summary>
    public double Alpha { get; init; } = 0.05;

    /// <summary>The direction of the test. Default two-sided.</summary>
    public Alternative Alternative { get; init; }

    /// <summary>The most threads to use; null for the fit's own limit, or without one every core. It never changes a result.</summary>
    public int? MaxThreads { get; init; }

    /// <summary>The level spent on each tail that the test looks at.</summary>
    internal double TailLevel => Alternative == Alternative.TwoSided ? Alpha / 2 : Alpha;

    /// <summary>Checks the options, and applies their thread limit, or else the fit's, and the token until the scope is disposed.</summary>
    internal Work.Scope Begin(IFit fit, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(fit);
        Validate();
        return MaxThreads is null ? fit.Begin(cancellationToken) : Work.Enter(MaxThreads, cancellationToken);
    }

    internal virtual void Validate()
    {
        Guard.Finite(NullValue, Setting.Of(nameof(NullValue)));
        Guard.Defined(Alternative, Setting.Of(nameof(Alternative)));
        if (Alpha is not (> 0 and < 0.5))
            throw Guard.Invalid(
                $"{Setting.Of(nameof(Alpha))} is {Alpha}, but a level lies above 0 and below 0.5. For 95% confidence use 0.05."
            );
    }

    /// <summary>The published keys of the settings beyond the hypothesis. They are spelled out so that renaming a property changes none.</summary>
    internal virtual Fields Settings() => [];

    /// <summary>Sentences on the settings that a reader needs to repeat a test.</summary>
    internal virtual IEnumerable<string> Facts(string method) => [];
}
