using ClusterInference.Guards;
using ClusterInference.Results;

namespace ClusterInference.InternalInstruments;

/// <summary>The sentences that describe an internal-instrument analysis or a sweep of them.</summary>
internal static class InternalIvText
{
    public const string CoefficientsHeading = "Every instrumented coefficient, each tested against zero";

    public static IEnumerable<string> Roles(InternalIvResult result)
    {
        static string List(IEnumerable<string> names) => names.Any() ? Guard.List(names, 20) : "nothing";
        yield return $"Instrumented: {List(result.Instrumented)}. Strictly exogenous: {List(result.StrictlyExogenous)}.";
        if (result.Fit.Model.IsInstrumented)
            yield return $"The instrument for {List(result.Fit.EndogenousNames)} is built from {List(result.Fit.InstrumentNames)}.";
    }

    public static IEnumerable<string> Recipe(InternalIvResult result)
    {
        InternalIvOptions options = result.Options;
        yield return $"Model: {options.Model}. Variance: {options.Variance}, {(options.CenterVariance ? "centred" : "as published")}."
            + (result.IsLevelCentered ? " Levels: centred." : "");
        if (result.RegressorMoment is { } moment)
            yield return $"Working moment of the regressors: {(options.RegressorMoment == WorkingCovariance.Fitted ? "fitted, " : "")}{moment}.";
        if (options.ErrorCovariance is { } covariance)
            yield return $"Working covariance of the errors: {covariance}.";
    }

    public static string Information(InternalIvResult result) =>
        $"Effective sample size: {Format.Fixed(result.EffectiveSampleSize, 1)}"
        + (result.Options is { RegressorMoment: null, ErrorCovariance: null } ? "" : " (not comparable with an unweighted one)")
        + $". Off-diagonal share: {Format.Fixed(result.OffDiagonalShare, 3)}.";

    /// <summary>The table of coefficients, which a single instrumented regressor does not need.</summary>
    public static TestResult[] CoefficientRows(InternalIvResult result) =>
        result.Instrumented.Count == 1 ? []
        : result.SumOfLags is { } sum ? [.. result.CoefficientTests, sum with { Coefficient = "sum of the lags" }]
        : [.. result.CoefficientTests];

    /// <summary>The joint test, and which rows have warnings of their own.</summary>
    public static IEnumerable<string> CoefficientNotes(InternalIvResult result)
    {
        yield return result.Joint is { } joint
            ? $"All are zero: chi-squared({Format.Count(joint.Restrictions.Count)}) = {Format.Number(joint.Statistic * joint.Restrictions.Count)}, p-value {Format.PValue(joint.PValue)}."
            : "There is no joint test: its variance is singular.";
        (WarningKind Kind, string Meaning)[] doubts =
        [
            (WarningKind.WeakIdentification, "Weakly identified, or resting on a coefficient that is"),
            (WarningKind.DominantCluster, "Much of the variance comes from one cluster"),
            (WarningKind.MayOverReject, "Resting on a weak first stage of several instruments"),
            (WarningKind.ZeroVariance, "Without sampling variation, and so untested"),
        ];
        // A warning that the headline and every row share is printed in full below, and may have another cause of the same kind.
        TestResult[] rows = CoefficientRows(result);
        InferenceWarning[] shared = [.. result.Warnings.Where(warning => rows.All(test => test.Warnings.Contains(warning)))];
        foreach ((WarningKind kind, string meaning) in doubts)
        {
            TestResult[] affected = [.. rows.Where(test => test.Warnings.Except(shared).Any(warning => warning.Kind == kind))];
            if (affected.Length > 0)
                yield return $"{meaning}: {Guard.List(affected.Select(test => test.Coefficient))}.";
        }
    }
}
