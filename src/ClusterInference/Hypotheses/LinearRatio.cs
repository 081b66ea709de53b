using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Hypotheses;

/// <summary>
/// An Anderson–Rubin statistic t = −|slope| · d / ‖terms − slopeTerms · d‖ in the distance d = θ − root from the estimate. Its
/// confidence set solves a quadratic inequality. The terms are the clusters' contributions, whose squares add up to the variance.
/// </summary>
internal sealed class LinearRatio(double root, double slope, double[] terms, double[] slopeTerms)
{
    /// <summary>The rule of thumb for the first-stage F of a strong instrument.</summary>
    public const double StrongF = 10;

    public double Root => root;

    /// <summary>The first-stage F: the limit of t² far from the estimate. The set is bounded when it exceeds the critical t².</summary>
    public double SlopeStrength => slope * slope / Vectors.Dot(slopeTerms, slopeTerms);

    public bool IsStrong => SlopeStrength >= StrongF;

    public InferenceWarning[] Warnings(Alternative alternative)
    {
        string consequence =
            alternative == Alternative.TwoSided
                ? "The Anderson-Rubin test stays valid, but its set may be wide or unbounded and its estimate is unreliable."
                : "A one-sided test takes its direction from the estimated first stage, so it may reject up to twice as often as its level. Prefer the two-sided test.";
        const string Finding = "The instrument is weak across the clusters (first-stage F below 10).";
        return IsStrong ? [] : [new InferenceWarning(WarningKind.WeakIdentification, $"{Finding} {consequence}")];
    }

    /// <summary>The denominator at the estimate.</summary>
    public double Spread => Vectors.Norm(terms);

    /// <summary>Positive below the estimate, as a Wald statistic is.</summary>
    public double Statistic(double value)
    {
        // Dividing through by a long distance keeps its square from overflowing.
        double scale = Math.Max(1, Math.Abs(root - value)),
            distance = (root - value) / scale;
        return distance == 0
            ? 0
            : Math.Abs(slope) * distance / Vectors.Norm(Vectors.Combine([terms, slopeTerms], [1 / scale, distance], terms.Length));
    }

    /// <summary>The values whose oriented statistic is below a positive critical value: an interval, two rays or the line.</summary>
    public ConfidenceSet Accepted(double critical, Alternative alternative)
    {
        // t² < critical² is a·d² + 2b·d − c < 0, and c > 0 keeps the estimate inside.
        double a = Math.Pow(slope / critical, 2) - Vectors.Dot(slopeTerms, slopeTerms);
        double b = Vectors.Dot(terms, slopeTerms),
            c = Vectors.Dot(terms, terms),
            discriminant = b * b + a * c;
        if (discriminant <= 0 || double.IsPositiveInfinity(critical))
            return ConfidenceSet.WholeLine;

        // This form of the roots subtracts nothing, and a = 0 sends one of them to the right infinity.
        double q = -(b + Math.CopySign(Math.Sqrt(discriminant), b));
        double low = root + Math.Min(q / a, -c / q),
            high = root + Math.Max(q / a, -c / q);
        Interval[] pieces = a >= 0 ? [new(low, high)] : [new(double.NegativeInfinity, low), new(high, double.PositiveInfinity)];
        return new ConfidenceSet([.. pieces, .. ConfidenceSet.Between(root, root, alternative).Intervals]);
    }
}
