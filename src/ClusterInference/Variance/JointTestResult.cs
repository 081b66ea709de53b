using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Variance;

/// <summary>An F test of several restrictions at once.</summary>
[TypeFormatterSource]
public sealed class JointTestResult : IDescribed
{
    internal JointTestResult(
        string method,
        IReadOnlyList<string> restrictions,
        double statistic,
        double degrees,
        IReadOnlyList<InferenceWarning> warnings,
        string? period
    )
    {
        (Method, Restrictions, Statistic, Warnings, TimePeriod) = (method, restrictions, statistic, warnings, period);
        (DegreesOfFreedom, PValue) = (double.IsFinite(degrees) ? degrees : null, Tails.F(statistic, restrictions.Count, degrees));
    }

    /// <summary>The covariance estimate's name, such as <c>CR1</c>.</summary>
    public string Method { get; }

    /// <summary>The null hypothesis, one equation each. Their number is the numerator's degrees of freedom.</summary>
    public IReadOnlyList<string> Restrictions { get; }

    /// <summary>The F statistic.</summary>
    public double Statistic { get; }

    /// <summary>The denominator's degrees of freedom; null when the test is chi-squared.</summary>
    public double? DegreesOfFreedom { get; }

    /// <summary>The p-value.</summary>
    public double PValue { get; }

    /// <summary>The length of one period, if the fit or the test counts time; otherwise null.</summary>
    public string? TimePeriod { get; }

    /// <summary>What a reader should know before trusting it.</summary>
    public IReadOnlyList<InferenceWarning> Warnings { get; }

    /// <summary>The hypothesis and the test, in any culture.</summary>
    public override string ToString() => new JointDescription([this], null).ToString();

    Description IDescribed.Describe() => new JointDescription([this], null);

    /// <summary>The caller's null values, or zeros, checked against the number of restrictions.</summary>
    internal static double[] NullValues(IEnumerable<double>? nullValues, int restrictions)
    {
        double[] values = nullValues is null ? new double[restrictions] : Guard.FiniteCopy(nullValues, nameof(nullValues));
        return restrictions > 0 && values.Length == restrictions
            ? values
            : throw Guard.Invalid(
                $"There are {restrictions} restrictions and {values.Length} null values. Give at least one restriction, and one value for each."
            );
    }
}
