namespace ClusterInference.FewClusters.Simulation;

/// <summary>One test on one partition under the fitted covariance.</summary>
/// <param name="NominalSize">How often it rejects a true null at the nominal level.</param>
/// <param name="Threshold">The largest p-value threshold, at most the level, whose size is at most the level.</param>
/// <param name="Power">Its mean power at that threshold over the alternatives.</param>
/// <param name="SizeAt">How often it rejects a true null at a threshold.</param>
/// <param name="ChanceOf">The chance, under the null, of a p-value at most an observed one.</param>
internal sealed record SimulatedTest(
    double NominalSize,
    double Threshold,
    double Power,
    Func<double, double> SizeAt,
    Func<double, double> ChanceOf
)
{
    /// <summary>The distances from the null, in standard errors, over which power is averaged by default.</summary>
    public static readonly double[] Alternatives = [0.25, 0.75, 1.25, 1.75, 2.25, 2.75];

    public double Size => SizeAt(Threshold);

    /// <summary>The p-value that is at most the level exactly when the raw one is at most the threshold.</summary>
    public double Calibrate(double raw) => Math.Max(raw, ChanceOf(raw));

    /// <summary>This test, made strict enough to hold its level under another covariance too.</summary>
    public SimulatedTest AlsoUnder(SimulatedTest other) =>
        this with
        {
            Threshold = Math.Min(Threshold, other.Threshold),
            ChanceOf = raw => Math.Max(ChanceOf(raw), other.ChanceOf(raw)),
        };
}
