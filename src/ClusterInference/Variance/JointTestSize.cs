using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Variance;

/// <summary>
/// Warns when a Wald test has too many restrictions for the clusters that inform them. Their estimated covariance is then so noisy
/// that its inverse is far too large. Following Pustejovsky and Tipton (2018), it is taken as a Wishart matrix with η degrees of
/// freedom, so that the statistic times (η − q + 1)/η is F(q, η − q + 1).
/// </summary>
internal static class JointTestSize
{
    // The warning is raised when a test at the first level is expected to reject a true null more often than the second.
    private const double Level = 0.05,
        MostRejections = 0.10;

    public static IEnumerable<InferenceWarning> Warnings(Target[] restrictions, CovarianceEstimate covariance)
    {
        // CR2's own test makes this correction, and the classical covariance does not rest on separate pieces.
        int count = restrictions.Length;
        if (count < 2 || covariance.DegreesFor is not null || covariance.IsClassical)
            yield break;
        FittedModel model = restrictions[0].Model;
        AllowedDependence allows = covariance.Allows;
        (Partition?[] groupings, string pieces) =
            allows.Clusterings.Length > 0 ? (allows.Clusterings, "clusters")
            : allows.Neighborhoods is { } neighborhoods ? ([neighborhoods.Cells], "places")
            : (new Partition?[] { null }, "rows");

        double[][] influence = OrthonormalInfluence(restrictions);
        double effective = groupings.Min(groups => EffectiveCount(influence, groups));
        if (!RejectsTooOften(count, effective, covariance.Degrees))
            yield break;

        bool isOneWay = allows.Clusterings.Length == 1;
        string cr2 =
            isOneWay && model is LinearModel && effective > count + 1 ? "Use CR2, whose joint test allows for this, or test" : "Test";
        yield return InferenceWarning.Of(
            WarningKind.MayOverReject,
            $"{count} restrictions are too many for the {pieces} that inform them, which count as about {effective:F0}, so this joint test rejects far too often. {cr2} one summary of them, such as their mean{(isOneWay ? ", by the wild bootstrap" : "")}."
        );
    }

    /// <summary>The same for the Anderson–Rubin test, whose restrictions are the instruments' coefficients.</summary>
    public static IEnumerable<InferenceWarning> OfInstruments(Target[] instruments, Partition clusters)
    {
        double effective = EffectiveCount(OrthonormalInfluence(instruments), clusters);
        if (RejectsTooOften(instruments.Length, effective, clusters.ClusterCount - 1))
            yield return InferenceWarning.Of(
                WarningKind.MayOverReject,
                $"{instruments.Length} instruments are too many for the clusters that inform them, which count as about {effective:F0}, so this Anderson-Rubin test rejects far too often. Keep only the instrument that you expect to be strongest."
            );
    }

    /// <param name="count">q.</param>
    /// <param name="effective">η + 1.</param>
    /// <param name="claimedDegrees">The denominator's degrees of freedom in the test as it is run.</param>
    private static bool RejectsTooOften(int count, double effective, double claimedDegrees)
    {
        (double wishart, double left) = (effective - 1, effective - count);
        return left <= 0 || Tails.F(Tails.FCritical(Level, count, claimedDegrees) * left / wishart, count, left) > MostRejections;
    }

    /// <summary>A: n × q, the rows' weights in q combinations of the restrictions that make A′A = I.</summary>
    private static double[][] OrthonormalInfluence(Target[] restrictions)
    {
        FittedModel model = restrictions[0].Model;
        double[][] directions = Array.ConvertAll(restrictions, restriction => restriction.Direction);
        double[][] root = Vectors.Gram(directions);
        Triangular.Cholesky(root, _ => 0);
        double[][] orthonormal = new Bread(root).ToBasis(directions);
        return Array.ConvertAll(orthonormal, direction =>
            Vectors.Combine(model.Scores.Columns, model.Bread.Coefficients(direction), model.Count)
        );
    }

    /// <summary>η + 1 = q(q + 1) / Σ_g [tr(B_g²) + (tr B_g)²], with B_g = A_g′A_g. For G equal clusters that is G.</summary>
    /// <param name="influence">A.</param>
    /// <param name="groups">The clusters; null for single rows.</param>
    private static double EffectiveCount(double[][] influence, Partition? groups)
    {
        double[] Entries(int s, int t) => groups?.Sum(influence[s], influence[t]) ?? Vectors.Times(influence[s], influence[t]);
        int count = influence.Length;
        double[] traces = Enumerable.Range(0, count).Select(s => Entries(s, s)).Aggregate(Vectors.Sum);
        double squaredTraces = Vectors.Dot(traces, traces);

        // One row's B has rank 1, so the two terms are equal.
        double squaredEntries = groups is null ? squaredTraces : 0;
        for (int s = 0; groups is not null && s < count; s++)
        {
            for (int t = 0; t <= s; t++)
                squaredEntries += (s == t ? 1 : 2) * Math.Pow(Vectors.Norm(Entries(s, t)), 2);
        }

        return count * (count + 1.0) / (squaredEntries + squaredTraces);
    }
}
