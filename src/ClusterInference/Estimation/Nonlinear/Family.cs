namespace ClusterInference.Estimation.Nonlinear;

/// <summary>
/// A quasi-likelihood with its canonical link. With the index η = xθ + offset, a row's score is x(y − μ) and its information
/// xx′V, where μ is the mean at η and V = dμ/dη.
/// </summary>
internal abstract class Family
{
    public abstract string Label { get; }

    /// <summary>The outcomes that it takes, and what to do about others.</summary>
    public abstract string OutcomeRule { get; }

    /// <summary>Whether a level's own effect can be estimated from few rows without biasing the coefficients.</summary>
    public abstract bool ToleratesManyEffects { get; }

    /// <summary>Whether a shock common to some rows changes the slopes fitted to them. It is the main source of bias in small clusters.</summary>
    public abstract bool SlopesDependOnLevel { get; }

    public static Family Of(ModelFamily family) => family == ModelFamily.Poisson ? new PoissonFamily() : new LogitFamily();

    public abstract bool Accepts(double outcome);

    /// <summary>−1 for an outcome that the mean reaches only as η → −∞, +1 for one that it reaches as η → +∞, and 0 for the rest.</summary>
    public abstract int Side(double outcome);

    /// <summary>Whether every outcome is the same, and one that no finite η reaches.</summary>
    public bool IsAtOneEnd(double[] outcomes) => Side(outcomes[0]) != 0 && !outcomes.AsSpan().ContainsAnyExcept(outcomes[0]);

    /// <summary>The η of a mean.</summary>
    public abstract double Link(double mean);

    /// <summary>y − μ, V, and the part of the log-likelihood that depends on η.</summary>
    public abstract (double Gap, double Variance, double LogLikelihood) At(double outcome, double index);

    /// <summary>The rest of the log-likelihood.</summary>
    public abstract double LogLikelihoodConstant(double outcome);
}
