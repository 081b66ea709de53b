using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Spatial;

namespace ClusterInference.Calibration;

/// <summary>What the options mean for one coefficient: which forms are run, how clusters are estimated, and whether some may be left out.</summary>
internal sealed class CalibrationPlan
{
    public CalibrationPlan(Target target, Sites sites, CalibrationOptions options, Partition[] partitions)
    {
        (Target, Sites, Options) = (target, sites, options);
        TestForm form = options.Form.Resolve(target);

        // Beside the Anderson-Rubin form stands the Wald form, which readers of the paper expect to see, unless it cannot be refined.
        Forms = form == TestForm.Wald || options.Refinements.Length > 0 ? [form] : [form, TestForm.Wald];
        HasTrends = options.LocalTrends && SurvivesTrends();
        LeavesOut = options.PrecisionWeights;

        Partition[] eligible = [.. partitions.Where(options.IsLargeEnough).OrderBy(partition => partition.ClusterCount)];
        if (options is { Method: FewClusterMethod.Cce } or { MostPowerfulMethod: true } || Obstacle(eligible) is not { } obstacle)
            return;

        // Clusters are left out only where the headline could not be had otherwise, so that no answer on whole partitions changes.
        bool mayLeaveOut = !LeavesOut && options.SkipUnidentified;
        LeavesOut |= mayLeaveOut;
        if (!mayLeaveOut || Obstacle(eligible) is not null)
            Refusal = Refuse(options.Method, eligible[0], obstacle);
    }

    public Target Target { get; }

    public Sites Sites { get; }

    public CalibrationOptions Options { get; }

    /// <summary>The headline's form first.</summary>
    public TestForm[] Forms { get; }

    /// <summary>Whether each cluster gets its own linear trend.</summary>
    public bool HasTrends { get; }

    /// <summary>Whether IM and CRS do without the clusters that cannot identify the coefficient.</summary>
    public bool LeavesOut { get; }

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

    /// <summary>Why no candidate suits the headline test; null if one may.</summary>
    public InvalidInputException? Refusal { get; }

    public IEnumerable<InferenceWarning> Warnings
    {
        get
        {
            if (Options.LocalTrends && !HasTrends)
                yield return InferenceWarning.Ignored(
                    [nameof(Options.LocalTrends)],
                    $"'{Target.Name}'{(Target.Reduced is null ? "" : " or its instrument")} is itself a linear trend over the map"
                );
            if (Options is { Method: FewClusterMethod.Cce, MostPowerfulMethod: false, Refinements.Length: > 0 })
                yield return InferenceWarning.Of(
                    WarningKind.SettingIgnored,
                    $"The headline is CCE, which tests the plain full-sample estimate. Only the estimates of IM and CRS use {Format.And(Options.Refinements)}."
                );
        }
    }

    /// <summary>Why the options' local trends, GLS or weights cannot serve a coefficient, as words after "because"; null if they can.</summary>
    public static string? WhyNotRefined(Target target, CalibrationOptions options)
    {
        if (options.Refinements.Length == 0)
            return null;
        if (target.Model is not LinearModel)
            return $"this model ({target.Model.Label}) is not linear";
        if (!target.Model.IsInstrumented || options.Form.Resolve(target) == TestForm.AndersonRubin)
            return null;
        return $"'{target.Name}' is tested in the Wald form of 2SLS, where the clusters' precisions would depend on their errors";
    }

    /// <summary>What stands in for the model's own estimator in each cluster; null for nothing.</summary>
    /// <param name="errors">The fitted covariance. Null leaves GLS out, which identifies the same clusters.</param>
    public RefinedEstimator? Estimator(ErrorModel? errors)
    {
        ErrorModel? forGls = Options.ClusterGls ? errors : null;
        return HasTrends || forGls is not null ? new RefinedEstimator(HasTrends ? Sites : null, forGls) : null;
    }

    public InvalidInputException Refuse(FewClusterMethod method, Partition partition, string reason) =>
        Guard.Invalid(
            $"No candidate partition suits {FewClusterTests.Label(method, Forms[0], false)}: with {partition.ClusterCount} clusters, {reason}. Give partitions {(LeavesOut ? "in which at least two clusters" : "whose clusters all")} qualify, or for a regressor that is constant over whole regions, set Method to CCE.{Target.Fit.Sample.DroppedNote}"
        );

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

    /// <summary>Why the first of some partitions does not suit IM and CRS; null as soon as any does.</summary>
    private string? Obstacle(Partition[] partitions)
    {
        string? first = null;
        foreach (Partition partition in partitions)
        {
            if (new ClusterFits(Target, partition, Estimator(null)).Obstacle(Forms[0], LeavesOut) is not { } obstacle)
                return null;
            first ??= obstacle;
        }

        return first;
    }
}
