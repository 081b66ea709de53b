using ClusterInference.Results;

namespace ClusterInference.Variance;

/// <summary>How strongly the excluded instruments predict one endogenous regressor.</summary>
public sealed class FirstStage
{
    internal FirstStage(string regressor, JointTestResult robust, JointTestResult classical) =>
        (Regressor, Robust, Classical) = (regressor, robust, classical);

    /// <summary>The endogenous regressor.</summary>
    public string Regressor { get; }

    /// <summary>The first-stage F under the standard errors that were asked for. This is the one to report.</summary>
    public JointTestResult Robust { get; }

    /// <summary>The F that assumes independent errors of equal variance, for comparison.</summary>
    public JointTestResult Classical { get; }

    /// <summary>Both statistics, each labelled, in any culture.</summary>
    public override string ToString() =>
        $"First stage of {Format.OneLine(Regressor)}: {Robust.Describe()}\n  for comparison only: {Classical.Describe()}";
}
