using System.Runtime.CompilerServices;
using ClusterInference.Hypotheses;
using ClusterInference.Results;
using ClusterInference.Variance;

namespace ClusterInference.Resampling;

/// <summary>
/// The data's own statistic at every null value θ: t / √(1 + 2 · Cross · t + Square · t²), where t = (Estimate − θ) / Unit. Without
/// instruments the root is 1; in the Anderson–Rubin form the standard error moves with the null value.
/// </summary>
internal readonly record struct ObservedLine(double Estimate, double Unit, double Cross = 0, double Square = 0)
{
    /// <summary>t at a null value. Discrete data can put an estimate exactly on the null, and then rounding must not part them.</summary>
    public double Position(double nullValue) => (Estimate - nullValue) / Unit is var t && Math.Abs(t) > ClusteredError.Negligible ? t : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Spread(double t) => Square == 0 ? 1 : Math.Sqrt(Math.Max(0, 1 + t * (2 * Cross + t * Square)));

    /// <summary>The null values at which at least so many draws are as extreme as the data.</summary>
    public ConfidenceSet Accepted(Coverage coverage, int least) => coverage.Where(least, Estimate, -Unit);
}
