using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Results;

namespace ClusterInference.InternalInstruments;

/// <summary>
/// Divides a fit's regressors into the instrumented X and the strictly exogenous controls W. X holds the tested regressor, every
/// term built from a lag of the outcome, those that the caller names as predetermined, and a 2SLS fit's endogenous ones.
/// </summary>
internal sealed class RegressorRoles
{
    private const int MostInstrumented = 100;

    private readonly Terms terms;
    private readonly OutcomeLags lags;

    public RegressorRoles(RegressionFit fit, int tested, IReadOnlyList<string> predetermined, PanelRows? panel)
    {
        (terms, lags) = (fit.Model.Terms, new OutcomeLags(fit.Sample, fit.Model.Terms, panel));
        NamedVector[] regressors = terms.Regressors;
        HashSet<string> named = [.. predetermined.SelectMany(name => Matching(fit, regressors, name))];
        bool IsInstrumented(NamedVector column, int index) =>
            index == tested || index >= terms.Exogenous.Length || named.Contains(column.Name) || lags.Shortest(column.Lineage) is not null;
        Instrumented = [.. regressors.Where(IsInstrumented)];
        Controls = [.. regressors.Except(Instrumented)];
        Tested = Array.IndexOf(Instrumented, regressors[tested]);
        if (Instrumented.Length > MostInstrumented)
            throw Guard.Invalid(
                $"{Instrumented.Length:N0} regressors would be instrumented ({Guard.List(Instrumented.Select(column => column.Name), 4)}), and the limit is {MostInstrumented}. Use fewer lags of the outcome, products with them, or predetermined regressors."
            );
    }

    /// <summary>X, in the order of the fit's coefficients. The endogenous regressors come last.</summary>
    public NamedVector[] Instrumented { get; }

    /// <summary>W, without the absorbed effects.</summary>
    public NamedVector[] Controls { get; }

    /// <summary>The tested regressor's place in X.</summary>
    public int Tested { get; }

    /// <summary>The regressors that are the outcome itself at some lag, if there are several: their sum is its persistence.</summary>
    public string[] PlainLags =>
        Instrumented.Where(column => lags.IsPlain(column)).Select(column => column.Name).ToArray() is { Length: > 1 } all ? all : [];

    /// <summary>The column of X to which a working moment is fitted: the outcome's nearest lag, or else the tested regressor.</summary>
    public int Leading =>
        Enumerable
            .Range(0, Instrumented.Length)
            .OrderBy(j => lags.Shortest(Instrumented[j].Lineage) ?? double.PositiveInfinity)
            .ThenBy(j => !lags.IsPlain(Instrumented[j]))
            .ThenBy(j => lags.Shortest(Instrumented[j].Lineage) is null && j != Tested)
            .ThenBy(j => Instrumented[j].Name, StringComparer.Ordinal)
            .First();

    /// <summary>The instrument that holds the outcome's shortest lag, and that lag; null if none holds one.</summary>
    public (string Name, double Lag)? NearestLag =>
        OwnInstruments
            .Concat(terms.Instruments)
            .Select(column => lags.Shortest(column.Lineage) is { } lag ? (column.Name, lag) : ((string Name, double Lag)?)null)
            .Where(found => found is not null)
            .MinBy(found => found!.Value.Lag);

    private IEnumerable<NamedVector> OwnInstruments => Instrumented.SkipLast(terms.Endogenous.Length);

    /// <summary>Names the terms that count as lagged outcomes because of their values, which the formula does not show.</summary>
    public IEnumerable<InferenceWarning> Notes()
    {
        const int MostListed = 12;
        string[] found =
        [
            .. Instrumented
                .Where(column => lags.IsGuessed(column.Lineage))
                .Select(column => $"{Guard.List([column.Name])} ({When(lags.Shortest(column.Lineage)!.Value)})"),
        ];
        string more = found.Length > MostListed ? $" and {Format.Count(found.Length - MostListed)} more" : "";
        if (found.Length > 0)
            yield return InferenceWarning.Of(
                WarningKind.InferredFromData,
                $"The values in the data show that some terms hold a past outcome, so they are instrumented as lags of it: {string.Join(", ", found.Take(MostListed))}{more}."
            );
    }

    /// <summary>Terms that cannot be what the method takes them for.</summary>
    public IEnumerable<InferenceWarning> Warnings()
    {
        // A control that reads all of an instrument's columns, as I(x^2) and lag(x) do for x, responds to whatever that one does.
        string[][] suspect = [.. OwnInstruments.Concat(terms.Instruments).Select(column => column.Lineage.Columns.ToArray())];
        bool IsRelated(NamedVector control) => suspect.Any(columns => columns.Length > 0 && !columns.Except(control.Lineage.Columns).Any());
        if (Controls.Where(IsRelated).Select(control => control.Name).ToArray() is { Length: > 0 } related)
            yield return InferenceWarning.Of(
                WarningKind.NotExogenous,
                $"Taken as strictly exogenous, but built from a column that is not: {Guard.List(related)}. That leaves bias in every estimate. Name the column in {Setting.Of(nameof(InternalIvOptions.Predetermined))}."
            );
        foreach ((string column, StoredLag likeness) in Controls.SelectMany(control => lags.NearMisses(control.Lineage)).Distinct())
            yield return InferenceWarning.Of(
                WarningKind.NotExogenous,
                $"{ColumnName.Of(column)} is taken as strictly exogenous, but its values {likeness.NearMiss} the outcome {When(likeness.Periods)}. If it was computed from the outcome, that leaves bias in every estimate, so name it in {Setting.Of(nameof(InternalIvOptions.Predetermined))}."
            );
        foreach (
            Effect effect in terms.Effects.Where(effect =>
                effect.Slopes.Select(slope => slope.Lineage).Append(effect.Lineage).Any(part => lags.Shortest(part) is not null)
            )
        )
            yield return InferenceWarning.Of(
                WarningKind.NotExogenous,
                $"The absorbed effect '{effect.Name}' is built from a lag of the outcome, but effects are taken as strictly exogenous. Write it before the '|', where it is instrumented."
            );
        foreach (NamedVector column in terms.Exogenous.Concat(terms.Instruments))
        {
            if (terms.Outcome.Lineage.Columns.Count() == 1 && lags.Leads(column.Lineage))
                yield return InferenceWarning.Of(
                    WarningKind.NotExogenous,
                    $"'{column.Name}' is built from a later value of the outcome, which holds this row's own error. No pattern allows for that; remove the term."
                );
        }
    }

    private static string When(double periods) =>
        periods == 0 ? "in the same period" : FormattableString.Invariant($"{periods:G4} period{(periods == 1 ? "" : "s")} earlier");

    /// <summary>The regressors that a name stands for: one coefficient, or all that are built from a column or an expression.</summary>
    private static IEnumerable<string> Matching(RegressionFit fit, NamedVector[] regressors, string name)
    {
        static IEnumerable<string> Aliases(NamedVector column) =>
            [column.Name, .. column.Lineage.Factors.Select(factor => factor.Text), .. column.Lineage.Columns];
        string[] known = [.. regressors.SelectMany(Aliases).Concat(fit.DroppedColumns).Distinct()];
        int index = TermNames.Find(known, name, "predetermined regressor");
        return index >= 0
            ? regressors.Where(column => Aliases(column).Contains(known[index])).Select(column => column.Name)
            : throw Guard.Invalid(
                $"'{Guard.Shorten(name)}' is named as predetermined, but no regressor is built from it. Name a column or a coefficient of the formula: {Guard.List(fit.CoefficientNames)}."
            );
    }
}
