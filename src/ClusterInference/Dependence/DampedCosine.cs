using ClusterInference.Guards;

namespace ClusterInference.Dependence;

/// <summary>
/// A covariance that fades, and may oscillate, with separation h = distance / Range + |time lag| / TimeRange. Two different rows
/// have the covariance Variance · (1 − Nugget) · exp(−h) · cos(Frequency · h), unless it is given a
/// <see cref="Smoothness"/>.
/// </summary>
public sealed record DampedCosine
{
    /// <summary>The variance of one row. Default 1.</summary>
    public double Variance { get; init; } = 1;

    /// <summary>The distance over which the correlation falls by a factor of e. For longitude and latitude it is in km of chord.</summary>
    public required double Range { get; init; }

    /// <summary>The time over which the correlation falls by a factor of e; null when time plays no part.</summary>
    public double? TimeRange { get; init; }

    /// <summary>How fast the correlation oscillates; 0 is the exponential covariance.</summary>
    public double Frequency { get; init; }

    /// <summary>
    /// 0, the default; or 1 or 2 for a Matérn covariance, whose fields are that many times differentiable over the map. With
    /// s = distance / Range, 1 + s or 1 + s + s²/3 then takes the place of the cosine.
    /// </summary>
    public int Smoothness { get; init; }

    /// <summary>The share of the variance that is independent noise, from 0 to 1.</summary>
    public double Nugget { get; init; }

    /// <summary>The correlation between two different rows.</summary>
    /// <param name="distance">The distance between them.</param>
    /// <param name="timeLag">The time between them.</param>
    public double Correlation(double distance, double timeLag = 0)
    {
        double spatial = distance / Range,
            separation = spatial + (Math.Abs(timeLag) / TimeRange ?? 0);
        double shape = Smoothness switch
        {
            0 => Math.Cos(Frequency * separation),
            1 => 1 + spatial,
            _ => 1 + spatial + spatial * spatial / 3,
        };
        return separation > 700 ? 0 : (1 - Nugget) * Math.Exp(-separation) * shape;
    }

    /// <summary>The parameters, in any culture.</summary>
    public override string ToString() => Kernel.Of(this).Describe();

    internal void Validate()
    {
        Guard.Positive(Variance, nameof(Variance));
        Guard.Positive(Range, nameof(Range));
        Guard.Positive(TimeRange ?? 1, nameof(TimeRange));
        Guard.InRange(Smoothness, 0, 2, nameof(Smoothness));
        if (Smoothness > 0 && Frequency != 0)
            throw Guard.Invalid(
                $"A kernel with Smoothness {Smoothness} does not oscillate, but Frequency is {Frequency}. Set one of them to 0."
            );
        if (Frequency is not (>= 0 and <= 1000) || Nugget is not (>= 0 and <= 1))
            throw Guard.Invalid($"Frequency is {Frequency} and Nugget {Nugget}. Use a frequency from 0 to 1,000 and a nugget from 0 to 1.");
    }
}
