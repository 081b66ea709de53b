using ClusterInference.FewClusters.Simulation;
using ClusterInference.Hypotheses;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.FewClusters;

/// <summary>Ibragimov and Müller (2010): a one-sample t test on the clusters' unweighted estimates.</summary>
internal sealed class ImTest(ClusterEvidence evidence) : ByClusterTest(evidence)
{
    // Bakirov and Székely's bound on the t test under unequal variances holds up to this two-sided level.
    private const double HighestLevel = 0.083;

    public override FewClusterMethod Method => FewClusterMethod.Im;

    public static TestResult Run(string method, string coefficient, ClusterLines lines, TestOptions options)
    {
        LinearRatio ratio = Ratio(lines);
        TestResult result = lines.IsWald
            ? StudentTest.Run(method, coefficient, lines.Root, ratio.Spread, lines.Count - 1, options)
            : StudentTest.Run(method, coefficient, ratio, lines.Count - 1, options);
        return (lines.IsDegenerate ? StudentTest.Untestable(result) : result).Warn(LevelWarnings(options));
    }

    /// <summary>The mean of the G lines over its standard error, whose terms are their deviations over √(G(G − 1)).</summary>
    public static LinearRatio Ratio(ClusterLines lines)
    {
        double[] Terms(double[] values)
        {
            double mean = values.Average(),
                scale = Math.Sqrt(lines.Count * (lines.Count - 1.0));
            return Array.ConvertAll(values, value => (value - mean) / scale);
        }

        return new LinearRatio(lines.Root, lines.Slopes.Average(), Terms(lines.Gaps), Terms(lines.Slopes));
    }

    /// <summary>t = mean / √(Σ (b_g − mean)² / G(G − 1)), where b_g is a cluster's weighted evidence.</summary>
    public override SimulatedTest Simulate(
        double[][] forms,
        NormalForms distribution,
        int draws,
        double[] shifts,
        SimulationOptions options
    )
    {
        int count = forms.Length;
        double[] mean = Vectors.Combine(forms, Vectors.Filled(count, 1.0 / count), draws);
        var statistic = new StudentSimulation(
            mean,
            StudentSimulation.SumOfSquares(forms, mean, draws),
            1 / (count * (count - 1.0)),
            count - 1
        );
        if (distribution.Weights is not { } weights)
            return statistic.Run(shifts, options);

        // An alternative δ adds δw_g to b_g, and so 2δ Σ (w_g − 1) b_g + δ² Σ (w_g − 1)² to the sum of squares.
        double[] excess = Array.ConvertAll(weights, weight => weight - 1);
        return (statistic with { Drift = (Vectors.Combine(forms, excess, draws), Vectors.Dot(excess, excess)) }).Run(shifts, options);
    }

    protected override TestResult OnLines(ClusterLines lines, TestOptions options) => Run(Label, Target.Name, lines, options);

    private static IEnumerable<InferenceWarning> LevelWarnings(TestOptions options)
    {
        if (2 * options.TailLevel > HighestLevel)
            yield return InferenceWarning.Of(
                WarningKind.LevelBeyondTheory,
                $"IM is proven to hold its level under unequal cluster variances only up to 8.3% two-sided, or half that one-sided. At {Format.Percent(options.Alpha)}, prefer CRS."
            );
    }
}
