using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Variance;

/// <summary>How strongly the excluded instruments predict one endogenous regressor.</summary>
[TypeFormatterSource]
public sealed class FirstStage : IDescribed
{
    internal FirstStage(string regressor, JointTestResult robust, JointTestResult classical) =>
        (Regressor, Robust, Classical) = (regressor, robust, classical);

    /// <summary>The endogenous regressor.</summary>
    public string Regressor { get; }

    /// <summary>The first-stage F under the standard errors that were asked for. This is the one to report.</summary>
    public JointTestResult Robust { get; }

    /// <summary>The F that assumes independent errors of equal variance, for comparison.</summary>
    public JointTestResult Classical { get; }

    /// <summary>
    /// Sanderson and Windmeijer's F, under the standard errors that were asked for: how strongly the instruments predict this regressor
    /// beyond the other endogenous ones. With one regressor it is the first-stage F. Null if its covariance is singular.
    /// </summary>
    public double? ConditionalF { get; internal init; }

    /// <summary>Cragg and Donald's F, the same for every regressor: the least classical F of any combination of them.</summary>
    public double CraggDonaldF { get; internal init; }

    /// <summary>The fit's warnings, and any about weak instruments.</summary>
    public IReadOnlyList<InferenceWarning> Warnings => Robust.Warnings;

    private JointTestResult[] Tests => Robust.Method == Classical.Method ? [Robust] : [Robust, Classical];

    internal bool IsOneOfSeveral { get; init; }

    /// <summary>The two statistics that matter when there are several regressors.</summary>
    internal string JointStrength =>
        $"Given the other endogenous regressors, the conditional (Sanderson-Windmeijer) F is {(ConditionalF is null ? "undefined" : Format.Number(ConditionalF))}. Cragg-Donald F: {Format.Number(CraggDonaldF)}.";

    /// <summary>The statistics, each labelled, and their warnings, in any culture.</summary>
    public override string ToString() => new JointDescription(Tests, this).ToString();

    Description IDescribed.Describe() => new JointDescription(Tests, this);
}
