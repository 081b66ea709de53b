using System.Runtime.CompilerServices;
using ClusterInference.Data;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Estimation;

/// <summary>Each cluster's share ‖a_g‖² / ‖a‖² of the variation that identifies a contrast.</summary>
internal static class PartialLeverage
{
    private const int Slab = 1_024;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Of(Solution fit, double[] contrast, Partition clusters)
    {
        // A slab at a time, so that a table of k coefficients does not write k columns of influence to memory.
        double[] slopes = Triangular.SolveNormal(fit.Root, contrast),
            shares = new double[clusters.ClusterCount],
            slab = new double[Slab];
        for (int start = 0; start < fit.Count; start += Slab)
        {
            Span<double> influence = slab.AsSpan(0, Math.Min(Slab, fit.Count - start));
            influence.Clear();
            for (int j = 0; j < slopes.Length; j++)
                Vectors.AddScaled(influence, slopes[j], fit.Projected[j].AsSpan(start));
            ReadOnlySpan<int> codes = clusters.Codes.AsSpan(start, influence.Length);
            for (int at = 0; at < influence.Length; at++)
                shares[codes[at]] += influence[at] * influence[at];
        }

        return Vectors.Scaled(shares, 1 / shares.Sum());
    }

    /// <summary>The number of equal clusters that would be as spread out as these shares (Carter, Schnepel and Steigerwald).</summary>
    public static double EffectiveCount(double[] shares) => Math.Pow(shares.Sum(), 2) / Vectors.Dot(shares, shares);

    public static IEnumerable<InferenceWarning> Warnings(string coefficient, double[] shares)
    {
        if (EffectiveCount(shares) is var effective && effective < Math.Min(3, 0.6 * shares.Length))
            yield return InferenceWarning.Of(
                WarningKind.DominantCluster,
                $"'{coefficient}' rests on about {effective:F1} of the {shares.Length:N0} clusters, as when only one or two are treated. Clustered inference can then be far too confident; see the cluster diagnostics."
            );
        else if (shares.Count(share => share > 1e-16) is < 20 and var informative && informative < 0.8 * shares.Length)
            yield return InferenceWarning.Of(
                WarningKind.FewClusters,
                $"Only {informative} of the {shares.Length:N0} clusters say anything about '{coefficient}'; the effects absorb the others. G - 1 degrees of freedom are then too many, so prefer CR2 or the wild bootstrap, or drop those clusters."
            );
    }
}
