using ClusterInference.Numerics;

namespace ClusterInference.Results;

/// <summary>
/// An Anderson–Rubin statistic t(θ) = (level − slope·θ) / ‖levelTerms − slopeTerms·θ‖, whose confidence set solves a quadratic
/// inequality. The terms are the clusters' contributions, scaled so that their squares add up to the variance.
/// </summary>
internal sealed class LinearRatio(double level, double slope, double[] levelTerms, double[] slopeTerms)
{
    public double Spread(double value) => Vectors.Norm(TermsAt(value));

    /// <summary>t(θ), signed so that it is positive below the root level / slope, as a Wald statistic is.</summary>
    public double Statistic(double value)
    {
        double numerator = slope < 0 ? slope * value - level : level - slope * value;
        return numerator == 0 ? 0 : numerator / Spread(value);
    }

    /// <summary>The values whose oriented statistic is below a positive critical value.</summary>
    public ConfidenceSet Accepted(double critical, Alternative alternative)
    {
        if (double.IsPositiveInfinity(critical))
            return ConfidenceSet.WholeLine;

        // Expanding where the variance is least avoids cancellation, however far the estimate lies from zero.
        double curvature = Vectors.Dot(slopeTerms, slopeTerms), square = critical * critical;
        double centre = curvature > 1e-8 * slope * slope ? Vectors.Dot(levelTerms, slopeTerms) / curvature
            : slope != 0 ? level / slope : 0;
        double[] terms = TermsAt(centre);
        double offset = level - slope * centre, cross = Vectors.Dot(terms, slopeTerms), variance = Vectors.Dot(terms, terms);

        // t² < critical² is a·d² − 2b·d + c < 0 in d = θ − centre; the discriminant is written without its cancelling terms.
        double a = slope * slope - square * curvature, b = offset * slope - square * cross, c = offset * offset - square * variance;
        double discriminant = square * (slope * slope * variance - 2 * offset * slope * cross + offset * offset * curvature
            - square * (curvature * variance - cross * cross));
        double q = b + Math.CopySign(Math.Sqrt(Math.Max(discriminant, 0)), b);
        double[] roots = discriminant > 0 ? [q / a, c / q] : [];
        double[] ends = [double.NegativeInfinity, .. roots.Where(double.IsFinite).Order(), double.PositiveInfinity];

        // The sign of the quadratic alternates between roots, and below them all it is the sign at minus infinity.
        bool inside = a != 0 ? a < 0 : b != 0 ? b < 0 : c <= 0;
        var pieces = new List<Interval>();
        for (int i = 0; i + 1 < ends.Length; i++, inside = !inside)
        {
            if (inside)
                pieces.Add(new Interval(centre + ends[i], centre + ends[i + 1]));
        }

        if (slope != 0)
        {
            // The root is always accepted, and so is the side of it that a one-sided test does not look at.
            pieces.Add(ConfidenceSet.Between(level / slope, level / slope, alternative).Intervals[0]);
        }
        else if (StudentTest.Oriented(level, alternative) <= 0)
        {
            return ConfidenceSet.WholeLine;
        }

        return new ConfidenceSet(pieces);
    }

    private double[] TermsAt(double value)
    {
        double[] terms = [.. levelTerms];
        Vectors.AddScaled(terms, -value, slopeTerms);
        return terms;
    }
}
