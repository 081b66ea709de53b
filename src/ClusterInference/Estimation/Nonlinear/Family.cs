namespace ClusterInference.Estimation.Nonlinear;

/// <summary>
/// A quasi-likelihood in which a row's term ℓ depends on the coefficients only through its index η = xθ + offset, and is concave in η.
/// With the score s = dℓ/dη and the weight h = −d²ℓ/dη², the row adds xs to the gradient and xx′h to the information. Under a
/// canonical link s is the residual y − μ and h the variance, but nothing relies on that.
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

    /// <summary>
    /// The least Newton step |s|/h of a row whose outcome is all but certain, by which <see cref="Separation"/> knows such rows. It
    /// is 1 where the mean nears its limit exponentially, and less where it does so faster.
    /// </summary>
    public virtual double TailStep => 1;

    public static Family Of(ModelFamily family) => family == ModelFamily.Poisson ? new PoissonFamily() : new LogitFamily();

    public abstract bool Accepts(double outcome);

    /// <summary>−1 for an outcome that the mean reaches only as η → −∞, +1 for one that it reaches as η → +∞, and 0 for the rest.</summary>
    public abstract int Side(double outcome);

    /// <summary>Whether every outcome is the same, and one that no finite η reaches.</summary>
    public bool IsAtOneEnd(double[] outcomes) => Side(outcomes[0]) != 0 && !outcomes.AsSpan().ContainsAnyExcept(outcomes[0]);

    /// <summary>The η of a mean.</summary>
    public abstract double Link(double mean);

    /// <summary>y − μ, where μ is the mean at η.</summary>
    public abstract double Residual(double outcome, double index);

    /// <summary>s, h, and the part of ℓ that depends on η.</summary>
    public abstract (double Score, double Weight, double LogLikelihood) At(double outcome, double index);

    /// <summary>The rest of the log-likelihood.</summary>
    public abstract double LogLikelihoodConstant(double outcome);
}
