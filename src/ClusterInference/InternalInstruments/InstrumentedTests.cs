using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Hypotheses;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Variance;

namespace ClusterInference.InternalInstruments;

/// <summary>Tests hypotheses about the instrumented coefficients of one analysis, each with its warnings.</summary>
/// <param name="fit">The regression.</param>
/// <param name="clusters">The clusters.</param>
/// <param name="names">The instrumented regressors.</param>
/// <param name="statistics">Their statistics under one variance.</param>
/// <param name="shared">The warnings that every test carries.</param>
/// <param name="period">The length of the pattern's period, if it is one in time.</param>
/// <param name="remedy">What to add to a warning of weak identification.</param>
internal sealed class InstrumentedTests(
    RegressionFit fit,
    Partition clusters,
    string[] names,
    SubvectorTests statistics,
    InferenceWarning[] shared,
    string? period,
    Wording remedy
)
{
    private const string Method = "Internal IV";
    private const int EnoughClusters = 20;

    // The instrument is not that of 2SLS, so its strength is judged here and not there.
    private readonly ModelChecks checks = new(fit, AllowedDependence.Within(clusters), fit.Model);

    /// <summary>A combination's name, and its weight on each instrumented regressor.</summary>
    public (string Name, double[] Contrast) Resolve(LinearCombination combination)
    {
        ArgumentNullException.ThrowIfNull(combination);
        Target target = combination.Resolve(fit);
        (string name, double[] weights) = (target.Name, target.Contrast);
        string[] controls = [.. fit.CoefficientNames.Where((_, j) => weights[j] != 0).Except(names)];
        return controls.Length == 0
            ? (name, Array.ConvertAll(names, instrumented => weights[fit.IndexOf(instrumented)]))
            : throw Guard.Invalid(
                $"{Guard.List(controls)} was taken as strictly exogenous and removed as a control, so it has no estimate here. Test it in a call of its own, or name it in {Setting.Of(nameof(InternalIvOptions.Predetermined))}."
            );
    }

    public TestResult Run(string name, double[] contrast, TestOptions options)
    {
        LinearRatio ratio = statistics.Ratio(contrast);
        double[] contributions = statistics.Contributions(contrast);
        TestResult test = StudentTest.Run(Method, name, ratio, double.PositiveInfinity, options) with
        {
            StandardError = Vectors.Norm(contributions),
            TimePeriod = period,
            Procedure = new() { Estimator = Method, HasTellingError = true },
        };
        if (options.Alternative == Alternative.TwoSided)
            test = test with { Statistic = test.Statistic * test.Statistic, DegreesOfFreedom = 1 };
        return checks.Finish(
            test.Warn([.. shared, .. Weakness(ratio, options.Alternative), .. WeakOthers(contrast), .. ClusterWarnings(contributions)]),
            InFit(name, contrast)
        );
    }

    /// <summary>Null when the restrictions' variance is singular.</summary>
    public JointTestResult? TryJoint((string Name, double[] Contrast)[] restrictions, double[] values)
    {
        double[][] contrasts = [.. restrictions.Select(restriction => restriction.Contrast)];
        if (statistics.Joint(contrasts, values) is not { } chiSquared)
            return null;

        // With every coefficient restricted nothing is estimated, and weak identification does no harm.
        IEnumerable<InferenceWarning> free = contrasts.Length < names.Length ? contrasts.SelectMany(WeakOthers).Take(1) : [];
        IEnumerable<InferenceWarning> ofClusters = contrasts
            .SelectMany(contrast => ClusterWarnings(statistics.Contributions(contrast)))
            .DistinctBy(warning => warning.Kind);
        return new JointTestResult(
            Method,
            [.. restrictions.Select((restriction, s) => FormattableString.Invariant($"{restriction.Name} = {values[s]}"))],
            chiSquared / restrictions.Length,
            double.PositiveInfinity,
            checks.Warnings(
                [.. shared, .. free, .. ofClusters],
                [.. restrictions.Select(restriction => InFit(restriction.Name, restriction.Contrast))]
            ),
            Format.Periods(fit.TimePeriod, period)
        );
    }

    /// <summary>A contrast of the instrumented coefficients, as one of all the fit's.</summary>
    private Target InFit(string name, double[] contrast)
    {
        double[][] units = [.. names.Select(instrumented => fit.Model.Unit(fit.IndexOf(instrumented)))];
        return new Target(fit, fit.Model, name, Vectors.Combine(units, contrast, fit.Model.Width));
    }

    private IEnumerable<InferenceWarning> Weakness(LinearRatio ratio, Alternative alternative)
    {
        foreach (InferenceWarning warning in ratio.Warnings(alternative))
            yield return warning.Reworded($"{warning.Wording}{remedy}");

        // Fitting one instrument from several adds about one to the F for each spare one, and ties the instrument to the errors.
        int spare = fit.InstrumentNames.Count - fit.EndogenousNames.Count;
        if (spare > 0 && !(ratio.SlopeStrength >= LinearRatio.StrongF * (spare + 1)))
            yield return InferenceWarning.Of(
                WarningKind.MayOverReject,
                $"The {fit.InstrumentNames.Count} outside instruments were combined by their first stage, which is weak here, so the test may reject too often. Keep one for each endogenous regressor."
            );
    }

    /// <summary>The other coefficients are estimated under the null, which needs them to be well identified there.</summary>
    private IEnumerable<InferenceWarning> WeakOthers(double[] contrast)
    {
        bool IsWeak(int j) =>
            contrast.Where((_, other) => other != j).Any(weight => weight != 0)
            && !statistics.Ratio(Vectors.Unit(names.Length, j)).IsStrong
            && !(statistics.StrengthGiven(contrast, j) >= LinearRatio.StrongF);
        if (names.Where((_, j) => IsWeak(j)).ToArray() is { Length: > 0 } weak)
            yield return InferenceWarning.Of(
                WarningKind.WeakIdentification,
                $"This test estimates the other instrumented coefficients, and these are weakly identified: {Guard.List(weak)}. Its level is then not guaranteed, though in simulations it errs towards wide sets. The joint test of all of them stays valid.{remedy}"
            );
    }

    private IEnumerable<InferenceWarning> ClusterWarnings(double[] contributions)
    {
        int largest = Enumerable.Range(0, contributions.Length).MaxBy(g => Math.Abs(contributions[g]));
        double share = contributions[largest] * contributions[largest] / Vectors.Dot(contributions, contributions);

        // Among 20 or 30 alike clusters, the largest often has a third by chance.
        if (share > Math.Clamp(12.0 / contributions.Length, 1.0 / 3, 1.0 / 2))
            yield return InferenceWarning.Of(
                WarningKind.DominantCluster,
                $"Cluster '{clusters.Labels[largest]}' supplies {100 * share:F0}% of the variance, so the chi-squared approximation is doubtful. Check whether the result holds without it."
            );
        if (contributions.Length < EnoughClusters)
            yield return InferenceWarning.Of(
                WarningKind.FewClusters,
                $"The chi-squared approximation needs many clusters, and there are {contributions.Length}."
            );
    }
}
