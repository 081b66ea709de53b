using ClusterInference.Numerics;
using ClusterInference.Spatial;
using ClusterInference.Threading;
using MathNet.Numerics;

namespace ClusterInference.PrincipalComponents;

/// <summary>
/// What SCPC takes from the places alone: the correlations exp(−c·d) for which it must hold its level, from the strongest, c₀, to
/// almost none, and the q principal components of the strongest that give the shortest interval under independence.
/// </summary>
internal sealed class Benchmark
{
    // The values of c rise in these steps, until the average correlation is as good as none.
    private const double DecayStep = 1.2,
        LeastAverage = 1e-5;

    // The number of components is chosen for this level, whatever the test's, so that the standard error does not depend on it.
    private const double ChoosingLevel = 0.05;

    // The search starts with this many components, and doubles them until the best number is well inside.
    private const int FirstCount = 12,
        MostCount = 192;

    private readonly ExponentialForms forms;
    private readonly double[] decays;

    public Benchmark(CellMap map, double averageCorrelation)
    {
        (Sites, forms) = (map.Sites, new ExponentialForms(map));
        (double strongest, double weakest) = (forms.DecayFor(averageCorrelation), forms.DecayFor(LeastAverage));
        int steps = Math.Max(1, (int)Math.Ceiling(Math.Log(weakest / strongest, DecayStep)));
        decays = [.. Enumerable.Range(0, steps).Select(step => strongest * Math.Pow(DecayStep, step))];

        var patterns = new LeadingPatterns(map, strongest);
        for (int count = FirstCount; ; count *= 2)
        {
            double[][] found = patterns.Find(count);
            WorstCase all = Under([Vectors.Filled(Sites.PlaceCount, 1 / Math.Sqrt(Sites.PlaceCount)), .. found]);
            double[] lengths = Work.Map(found.Length, at => ExpectedLength(all.Leading(at + 1), at + 1));
            int best = Array.IndexOf(lengths, lengths.Min()) + 1;
            if (3 * best <= 2 * count || found.Length < count || count >= MostCount)
            {
                (Components, Unconditional) = (found[..best], all.Leading(best));
                break;
            }
        }
    }

    public Sites Sites { get; }

    /// <summary>r₁ to r_q: unit vectors with an entry per place.</summary>
    public double[][] Components { get; }

    /// <summary>The statistic's distributions when the places' scores have equal variances.</summary>
    public WorstCase Unconditional { get; }

    /// <summary>1 / c₀.</summary>
    public double Range => 1 / decays[0];

    /// <summary>The distributions of a statistic whose numerator and q terms are some linear forms in the places' errors.</summary>
    public WorstCase Under(double[][] columns) => new(forms.Covariances(columns, decays));

    // Under independence the standard error is proportional to √(χ²_q / q), whose mean is √(2/q) · Γ((q + 1)/2) / Γ(q/2).
    private static double ExpectedLength(WorstCase worst, int count) =>
        worst.CriticalValue(ChoosingLevel)
        * Math.Exp(SpecialFunctions.GammaLn((count + 1) / 2.0) - SpecialFunctions.GammaLn(count / 2.0))
        / Math.Sqrt(count);
}
