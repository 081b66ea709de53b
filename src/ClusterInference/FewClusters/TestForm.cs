namespace ClusterInference.FewClusters;

/// <summary>How an instrumented coefficient is tested.</summary>
public enum TestForm
{
    /// <summary>Anderson–Rubin for the endogenous regressor of a model with one instrument; Wald otherwise.</summary>
    Automatic,

    /// <summary>Compares estimates with the null value. With a weak instrument it can reject a true null far too often.</summary>
    Wald,

    /// <summary>Tests whether the instrument predicts y − xθ₀. It holds its level however weak the instrument.</summary>
    AndersonRubin,
}
