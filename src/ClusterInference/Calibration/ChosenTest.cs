using ClusterInference.FewClusters;
using ClusterInference.FewClusters.Simulation;
using ClusterInference.Guards;
using ClusterInference.Results;

namespace ClusterInference.Calibration;

/// <summary>A test on its most powerful candidate.</summary>
/// <param name="Test">The test.</param>
/// <param name="Simulation">Its threshold and null distribution, over all the covariances that it must hold under.</param>
internal sealed record ChosenTest(ClusterTest Test, SimulatedTest Simulation)
{
    /// <summary>The size that the fitted covariance's threshold has under the errors' plane; null if that was not simulated.</summary>
    public double? SizeUnderTrend { get; init; }

    /// <summary>Whether the plane lowered the threshold.</summary>
    public bool TrendBinds { get; init; }

    /// <summary>The rows of the table that the test does without.</summary>
    public int[] RowsLeftOut => Array.ConvertAll(Test.Evidence?.RowsLeftOut() ?? [], Test.Target.Fit.Sample.Source);

    /// <summary>Step 3. Inverting the raw test at the threshold gives the values whose calibrated p-value exceeds the level.</summary>
    public TestResult Run(Recipe recipe)
    {
        TestResult raw = Test.Run(recipe.Options with { Alpha = Simulation.Threshold });
        return raw with
        {
            Options = recipe.Options,
            Procedure = raw.Procedure with { Variant = Variant(recipe.Options) },
            Warnings = [.. raw.Warnings.Select(warning => AtThreshold(warning, recipe.Options.Alpha, raw.ClusterCount))],
            RawPValue = raw.PValue,
            PValue = Simulation.Calibrate(raw.PValue),
            TimePeriod = Format.Periods(raw.TimePeriod, recipe.Sites.TimeAxis?.Period),
        };
    }

    /// <summary>A raw test's warning, with calibration named as the cause if it is why the test cannot reject.</summary>
    private InferenceWarning AtThreshold(InferenceWarning warning, double alpha, int? clusters) =>
        warning.Kind == WarningKind.CannotReject && Simulation.Threshold < alpha
            ? InferenceWarning.Of(
                WarningKind.CannotReject,
                $"Under the fitted dependence, even the smallest p-value that {Test.Method.Label(TestForm.Wald, false)} can give on its {clusters} clusters is too common to reject at {alpha:G4}, so its confidence set is the whole line. Use more clusters, or IM."
            )
            : warning;

    /// <summary>What sets it apart from the plain test on the same clusters.</summary>
    private string? Variant(CalibrationOptions options)
    {
        Setting[] refinements = Test.Evidence is null ? [] : options.Refinements;
        string? estimator = refinements switch
        {
            [] => null,
            [_, _, _] => nameof(CalibrationOptions.Efficient),
            _ => "with " + Format.And(refinements.Select(setting => setting.Name)),
        };
        return Test.Partition.Source.IsLearned
            ? estimator
            : string.Join(", ", new[] { "the best of several partitions", estimator }.OfType<string>());
    }
}
