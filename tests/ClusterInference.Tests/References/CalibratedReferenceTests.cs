using ClusterInference.Calibration;
using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.FewClusters;
using ClusterInference.Results;

namespace ClusterInference.Tests.References;

/// <summary>
/// The default and Efficient from end to end, against <see cref="DenseCalibration"/>. Only the k-medoids partitions are shared.
/// Each likelihood here has one peak. Under a steep trend it can have several, and the library's search may stop at a lower one.
/// </summary>
[Trait("Speed", "Slow")]
public class CalibratedReferenceTests
{
    private const double Level = DenseClusterTest.Level;
    private const int Draws = 400_000;

    // The trend binds through the plane m in the second case, and through the long range of Σ₊ in the third.
    [Theory]
    [InlineData(false, 1, false, 0, false)]
    [InlineData(false, 1, false, 0.15, true)]
    [InlineData(false, 3, false, 0.15, true)]
    [InlineData(true, 1, false, 0, false)]
    [InlineData(true, 2, true, 0.4, false)]
    public void The_whole_recipe_matches_a_dense_computation(bool efficient, int seed, bool smooth, double slope, bool trendBinds)
    {
        Dataset data = Map(seed, smooth, slope);
        LearnedClustersOptions preset = efficient ? LearnedClustersOptions.Efficient : new();
        CalibrationResult result = data.Fit("y ~ x + w")
            .LearnedClusters("x", data.Planar("east", "north"), preset with { MaxClusters = 8, Draws = Draws });
        var dense = new DenseCalibration(data, efficient);

        CheckCovariance(result.Covariance, dense.Main);
        result.Candidates.Should().HaveCount(3 * 7);
        result.Details.Should().HaveCount(3);
        double[] alternatives = dense.Alternatives(result.Partitions.Select(partition => partition.Groups()));
        foreach (CalibratedTest chosen in result.Details)
        {
            Candidate[] rivals = [.. result.Candidates.Where(candidate => candidate.Method == chosen.Chosen.Method)];
            foreach (Candidate candidate in rivals)
                CheckCandidate(candidate, dense, alternatives);
            chosen.Chosen.Power.Should().Be(rivals.Max(candidate => candidate.Power));
            CheckChosen(chosen, dense, efficient);
        }

        // The designs are ones where calibration matters, and where the trend binds the headline or does not.
        result.Details[0].TrendBinds.Should().Be(trendBinds);
        result.Details.Should().Contain(chosen => chosen.Test.PValue > chosen.Test.RawPValue + 0.04);
    }

    /// <summary>
    /// 200 places. The regressors and the error are fields; the error's scale rises with x, and a slope is in both x and y.
    /// </summary>
    private static Dataset Map(int seed, bool smooth, double slope) =>
        Synthetic
            .Table(seed, 200)
            .WithFields(d => smooth ? 0.95 * (1 + d / 1.5) * Math.Exp(-d / 1.5) : 0.9 * Math.Exp(-d / 3), seed + 100, "x", "w", "u")
            .Set("x", row => row("x") + slope * row("east"))
            .Set("y", row => row("w") + row("u") * Math.Exp(0.2 * row("x")) + slope * row("east"));

    // The library stops within a few thousandths of the top, where the likelihood is flat: most of all in the frequency.
    private static void CheckCovariance(CovarianceFit actual, DenseReml.Fit expected)
    {
        actual.LogLikelihood.Should().BeInRange(expected.LogLikelihood - 0.005, expected.LogLikelihood + 1e-4);
        actual.Kernel.Smoothness.Should().Be(expected.Smoothness);
        actual.Kernel.Range.ShouldBeNear(expected.Range, 0.02);
        actual.Kernel.Variance.ShouldBeNear(expected.Variance, 0.02);
        actual.Kernel.Nugget.Should().BeApproximately(expected.Nugget, 0.005);
        actual.Kernel.Frequency.Should().BeApproximately(expected.Frequency, 0.1);
    }

    private static void CheckCandidate(Candidate actual, DenseCalibration dense, double[] alternatives)
    {
        DenseClusterTest test = dense.Test(actual.Method, actual.Partition.Groups());
        Func<double, double> law = test.NullLaw(dense.Covariance);
        ShouldLieAmong(actual.NominalSize.Value, [law(Level)], $"size of {actual}");
        ShouldLieAmong(actual.Power.Value, Thresholds(test, law).Select(p => test.Power(dense.Covariance, p, alternatives)), $"{actual}");
    }

    private static void CheckChosen(CalibratedTest chosen, DenseCalibration dense, bool efficient)
    {
        (TestResult actual, string name) = (chosen.Test, chosen.Chosen.ToString());
        DenseClusterTest test = dense.Test(chosen.Chosen.Method, chosen.Chosen.Partition.Groups());

        // The trend allowance and the threshold.
        (Func<double, double> law, bool trendBinds) = dense.Calibrate(test);
        chosen.TrendBinds.Should().Be(trendBinds, name);
        if (!efficient)
        {
            double[] before = Thresholds(test, test.NullLaw(dense.Covariance));
            ShouldLieAmong(chosen.SizeUnderTrend.Value, before.Select(test.NullLaw(dense.UnderTrend)), $"trend of {name}");
        }

        double[] thresholds = Thresholds(test, law);
        chosen.Chosen.Threshold.Should().BeInRange(thresholds[0], thresholds[1], name);

        // Least squares must agree to rounding. GLS rests on the fitted covariance, so it gets a fiftieth of a standard error.
        double shift = dense.StandardError(test) * (efficient && test.Method != FewClusterMethod.Cce ? 0.02 : 1e-7);
        double Raw(double nullValue) => test.RawPValue(dense.Outcome, nullValue);
        double Calibrated(double nullValue) => Math.Max(Raw(nullValue), law(Raw(nullValue)));
        actual.Estimate.Should().BeApproximately(test.Influence * dense.Outcome, shift, name);
        actual.RawPValue.Should().BeInRange(Math.Min(Raw(-shift), Raw(shift)), Math.Max(Raw(-shift), Raw(shift)), name);
        ShouldLieAmong(actual.PValue, [Calibrated(-shift), Calibrated(shift)], $"p-value of {name}");

        // The dense calibrated p-value crosses the level at each end of the set, and never does on an unbounded side.
        actual.ConfidenceSet.Intervals.Should().ContainSingle();
        foreach ((double end, int outward) in new[] { (actual.ConfidenceSet.Lower, -1), (actual.ConfidenceSet.Upper, 1) })
        {
            if (double.IsFinite(end))
                ShouldLieAmong(Level, [Calibrated(end - outward * shift), Calibrated(end + outward * shift)], $"end of {name}");
            else
                Calibrated(outward * 1e6).Should().BeGreaterThan(Level, name);
        }
    }

    /// <summary>The thresholds for a size just under and just over the level. CRS's can jump between the two.</summary>
    private static double[] Thresholds(DenseClusterTest test, Func<double, double> law) =>
        [test.Threshold(law, Level - Slack(Level)), test.Threshold(law, Level + Slack(Level))];

    private static void ShouldLieAmong(double chance, IEnumerable<double> expected, string what)
    {
        double[] values = [.. expected];
        chance.Should().BeInRange(values.Min() - Slack(values.Min()), values.Max() + Slack(values.Max()), what);
    }

    /// <summary>Three standard errors of the two simulations, and 2% for the gap between the two fits. At 0.05 that is 0.0033.</summary>
    private static double Slack(double chance) =>
        3 * Math.Sqrt(chance * (1 - chance) * (1.0 / Draws + 1.0 / DenseClusterTest.Draws)) + 0.02 * Math.Min(chance, 1 - chance);
}
