namespace ClusterInference.Estimation;

/// <summary>How the outcome's mean depends on the regressors. Only the mean is assumed: every test allows for any variance.</summary>
public enum ModelFamily
{
    /// <summary>The mean is xθ: OLS, or 2SLS when the formula has instruments.</summary>
    Linear,

    /// <summary>The mean is exp(xθ). The outcome may be a count or any other number that is not negative.</summary>
    Poisson,

    /// <summary>The chance of a 1 is 1 / (1 + exp(−xθ)). The outcome is 0 or 1.</summary>
    Logit,
}
