using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Spatial;

namespace ClusterInference.Calibration;

/// <summary>What the options mean for one coefficient on one map. It is settled before any partition is looked at.</summary>
internal sealed class Recipe
{
    public Recipe(Target target, Locations locations, Sites sites, CalibrationOptions options)
    {
        (Target, Locations, Sites, Options) = (target, locations, sites, options);
        TestForm form = options.Form.Resolve(target);

        // Beside the Anderson-Rubin form stands the Wald form, which readers of the paper expect to see, unless it cannot be refined.
        Forms = form == TestForm.Wald || options.Refinements.Length > 0 ? [form] : [form, TestForm.Wald];
        HasTrends = options.LocalTrends && SurvivesTrends();
    }

    public Target Target { get; }

    public Locations Locations { get; }

    public Sites Sites { get; }

    public CalibrationOptions Options { get; }

    /// <summary>The headline's form first.</summary>
    public TestForm[] Forms { get; }

    /// <summary>Whether each cluster gets its own linear trend.</summary>
    public bool HasTrends { get; }

    /// <summary>Whether the headline is bound to be a test on the clusters' own estimates.</summary>
    public bool HeadlineFitsClustersAlone => Options.Method.FitsClustersAlone() && !Options.MostPowerfulMethod;

    /// <summary>Whether adding a constant to the errors moves the estimate, as it does an intercept.</summary>
    public bool TestsLevel
    {
        get
        {
            double[] constant = Target.Model.Linearized.Constant;
            return Math.Abs(Vectors.Dot(Target.Influence, constant))
                > Tolerances.Collinear * Vectors.Norm(Target.Influence) * Vectors.Norm(constant);
        }
    }

    /// <summary>A sentence on how IM and CRS depart from a plain mean of plain estimates; null if they do not.</summary>
    public string? Refinements
    {
        get
        {
            (string Name, bool IsUsed)[] all =
            [
                ("a linear trend in each cluster", HasTrends),
                ("GLS within clusters", Options.ClusterGls),
                ("capped precision weights", Options.PrecisionWeights),
            ];
            string[] parts = [.. all.Where(part => part.IsUsed).Select(part => part.Name)];
            return parts.Length == 0 ? null : $"IM and CRS use {Format.And(parts)}.";
        }
    }

    /// <summary>Settings that had no effect, from whoever made the recipe.</summary>
    public InferenceWarning[] IgnoredSettings { get; init; } = [];

    public IEnumerable<InferenceWarning> Warnings
    {
        get
        {
            foreach (InferenceWarning warning in IgnoredSettings)
                yield return warning;
            if (Options.LocalTrends && !HasTrends)
                yield return InferenceWarning.Ignored(
                    [Setting.Of(nameof(Options.LocalTrends))],
                    $"'{Target.Name}'{(Target.Reduced is null ? "" : " or its instrument")} is itself a linear trend over the map"
                );
            if (!Options.Method.FitsClustersAlone() && Options is { MostPowerfulMethod: false, Refinements.Length: > 0 })
                yield return InferenceWarning.Of(
                    WarningKind.SettingIgnored,
                    $"The headline is {Options.Method.Label(TestForm.Wald, false)}, which tests the plain full-sample estimate. Only the estimates of IM and CRS use {Wording.And(Options.Refinements)}."
                );
        }
    }

    private bool SurvivesTrends()
    {
        bool Varies(LinearModel model, int index) =>
            new RefinedEstimator(Sites, null).Partial(model, index, Vectors.Indices(Sites.RowCount)) is not null;
        LinearModel own = Target.Model.Linearized;
        if (Target.Reduced is not { } reduced)
            return Varies(own, Target.Index);
        return Varies(reduced.Outcome.Model.Linearized, reduced.FirstInstrument)
            && Varies(own.OnControls(own.Terms.Regressors), Target.Index);
    }
}
