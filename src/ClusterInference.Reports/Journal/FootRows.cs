using System.Globalization;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Reports.Journal;

/// <summary>The rows at the foot of a journal table: what each model controls for, the caller's own rows, and the statistics.</summary>
internal sealed class FootRows(TableDesign design, Labels labels, string[] shown)
{
    /// <summary>Why a statistic is blank, once the rows are made.</summary>
    public List<Wording> Notes { get; } = [];

    /// <summary>The caller's rows follow the effects, since most are further yeses and noes.</summary>
    public SheetRow[] Rows()
    {
        int first = design.Statistics is [TableRow.Effects, ..] ? 1 : 0;
        IEnumerable<SheetRow> Made(TableRow[] kinds) => kinds.SelectMany(Of).Where(row => !row.IsBlank);
        return [.. Made(design.Statistics[..first]), .. design.OwnRows.Select(Own), .. Made(design.Statistics[first..])];
    }

    private static Cell Number(double? value, int? decimals = null) =>
        Cell.Figure(value is { } given ? EstimateRows.Fixed(given, decimals ?? EstimateRows.DecimalsFor(Math.Abs(given))) : "");

    private static Cell YesOrNo(bool value) => value ? "Yes" : "No";

    private static bool IsOls(ModelColumn column) => column.HasOwnEstimates && !column.Fit.Model.IsInstrumented;

    private SheetRow Row(string label, Func<ModelColumn, Cell> cell) => new(label, [.. design.Columns.Select(cell)]);

    private IEnumerable<SheetRow> Of(TableRow kind) =>
        kind switch
        {
            TableRow.Effects => Controls(),
            TableRow.Estimator => design.Columns.All(column => IsOls(column) && column.Fit.Model is LinearModel)
                ? []
                : [Row("Estimator", column => column.Estimator)],
            TableRow.Observations => [Row("Observations", column => Cell.Count(column.Fit.Observations))],
            TableRow.Clusters => [Row("Clusters", Clusters)],
            TableRow.RSquared => [Row("R²", column => Number(IsOls(column) ? column.Fit.RSquared : null, 3))],
            TableRow.AdjustedRSquared => [Row("Adjusted R²", column => Number(IsOls(column) ? column.Fit.AdjustedRSquared : null, 3))],
            TableRow.WithinRSquared => [Row("Within R²", column => Number(IsOls(column) ? column.Fit.WithinRSquared : null, 3))],
            TableRow.RootMeanSquaredError =>
            [
                Row("RMSE", column => Number(column.HasOwnEstimates ? column.Fit.RootMeanSquaredError : null)),
            ],
            TableRow.OutcomeMean => [Row("Mean of outcome", column => Number(column.Fit.OutcomeMean))],
            TableRow.LogLikelihood =>
            [
                Row("Log-likelihood", column => Number(column.HasOwnEstimates ? column.Fit.LogLikelihood : null, 1)),
            ],
            TableRow.FirstStageF => FirstStages(),
            _ =>
            [
                Row("Overidentification p-value", column =>
                    Cell.Figure(Overidentification(column) is { } pValue ? EstimateRows.PValue(pValue) : "")
                ),
            ],
        };

    /// <summary>Learned clusters can differ by coefficient, and then the count is a range.</summary>
    private Cell Clusters(ModelColumn column)
    {
        int?[] counts = [.. shown.Select(name => column.Find(name)?.ClusterCount)];
        return counts.Min() == counts.Max() ? Cell.Count(counts.Max()) : $"{Format.Count(counts.Min())}–{Format.Count(counts.Max())}";
    }

    /// <summary>A row for whatever some model holds without showing it. A model that shows the same dummies holds them too.</summary>
    private IEnumerable<SheetRow> Controls()
    {
        HashSet<string> keys = [.. shown.Select(TermNames.Key)];
        Control[][] held = [.. design.Columns.Select(column => Controls(column, keys).ToArray())];
        return from control in held.SelectMany(own => own).Where(control => control.IsHidden).DistinctBy(control => control.Key)
            orderby control.Variables.Length == 0, control.Slope is not null
            select new SheetRow(control.Label, [.. held.Select(own => YesOrNo(Array.Exists(own, other => other.Key == control.Key)))]);
    }

    /// <summary>Dummies count as effects, and their products with one number as slopes, just as absorbed ones do.</summary>
    private IEnumerable<Control> Controls(ModelColumn column, HashSet<string> shownKeys)
    {
        Terms terms = column.Fit.Model.Terms;
        foreach (Effect effect in terms.Effects)
        {
            string[] variables = labels.OfEffect(effect);
            yield return new Control(variables, null, true);
            foreach (NamedVector slope in effect.Slopes)
                yield return new Control(variables, labels.Of(slope.Name), true);
        }

        bool IsHidden(NamedVector regressor) => !shownKeys.Contains(TermNames.Key(regressor.Name)) || column.Find(regressor.Name) is null;
        foreach (
            IGrouping<Lineage, NamedVector> term in terms
                .Regressors.Where(regressor => regressor.Name != Terms.Intercept)
                .GroupBy(regressor => regressor.Lineage)
        )
        {
            string[] factors = term.First().IsDummy ? [.. TermNames.Factors(term.First().Name)] : [];
            string[] categories =
                [.. factors.Select(Labels.AsDummy).Where(dummy => dummy is not null).Select(dummy => labels.Of(dummy!.Value.Variable))],
                numbers = [.. factors.Where(factor => Labels.AsDummy(factor) is null).Select(labels.Of)];
            bool isEffect = categories.Length > 0 && numbers.Length < 2;
            if (isEffect)
                yield return new Control(categories, numbers.FirstOrDefault(), term.All(IsHidden));
            if (term.Any(IsHidden) && !(isEffect && term.All(IsHidden)))
                yield return new Control([], null, true);
        }
    }

    private IEnumerable<SheetRow> FirstStages()
    {
        IReadOnlyList<(string Regressor, double F, double? ConditionalF)>[] stages =
        [
            .. design.Columns.Select(column => IfPossible(column, "first-stage F", column.Result.FirstStages) ?? []),
        ];
        if (Array.TrueForAll(stages, own => own.Count < 2))
            return [new SheetRow("First-stage F", [.. stages.Select(own => Number(own is [var only] ? only.F : null, 1))])];
        Notes.Add(Wording.Plain("Each first-stage F is Sanderson and Windmeijer's, given the other endogenous regressors."));
        return from name in stages.SelectMany(own => own).Select(stage => stage.Regressor).Distinct()
            select new SheetRow(
                $"First-stage F, {labels.Of(name)}",
                [.. stages.Select(own => Number(own.FirstOrDefault(stage => stage.Regressor == name).ConditionalF, 1))]
            );
    }

    private double? Overidentification(ModelColumn column)
    {
        if (IfPossible(column, "overidentification test", column.Result.Overidentification) is not { } test)
            return null;
        Notes.AddRange(test.Warnings.Select(warning => Wording.Of($"{Prefix(column)} {warning.Wording}")));
        return test.PValue;
    }

    /// <summary>A statistic that cannot be computed is blank, with the reason in the notes, and does not cost the table.</summary>
    private T? IfPossible<T>(ModelColumn column, string statistic, Func<T> compute)
    {
        try
        {
            return compute();
        }
        catch (InvalidInputException obstacle)
        {
            Notes.Add(Wording.Of($"{Prefix(column)} No {statistic}. {obstacle.Wording}"));
            return default;
        }
    }

    private string Prefix(ModelColumn column) =>
        TableDesign.Number(Array.FindIndex(design.Columns, other => ReferenceEquals(other, column))) + ":";

    /// <summary>A number that the caller has already rounded is printed as it is.</summary>
    private Cell OwnNumber(double value)
    {
        const int MostTyped = 4;
        return Number(
            value,
            Enumerable
                .Range(0, MostTyped + 1)
                .Select(decimals => (int?)decimals)
                .FirstOrDefault(decimals => Math.Round(value, decimals!.Value) == value)
                ?? design.Decimals
        );
    }

    private SheetRow Own((string Label, object?[] Cells) row)
    {
        if (row.Cells.Length != design.Columns.Length)
            throw Guard.Invalid(
                $"The row '{Guard.Shorten(row.Label)}' has {row.Cells.Length} cells, but the table has {design.Columns.Length} columns. Give one for each, and null for a blank."
            );
        Cell Of(object? value) =>
            value switch
            {
                null or double.NaN => "",
                bool flag => YesOrNo(flag),
                // Four digits are more often a year than a count.
                int year and < 10_000 => Cell.Figure(year.ToString(CultureInfo.InvariantCulture)),
                int or long => Cell.Count(Convert.ToInt64(value, CultureInfo.InvariantCulture)),
                double or float or decimal => OwnNumber(Convert.ToDouble(value, CultureInfo.InvariantCulture)),
                _ => Convert.ToString(value, CultureInfo.InvariantCulture),
            };
        return new SheetRow(row.Label, [.. row.Cells.Select(Of)]);
    }

    /// <summary>The effects of some crossed variables, or their slopes on another; with no variables, any other regressors.</summary>
    private sealed record Control(string[] Variables, string? Slope, bool IsHidden)
    {
        public string Label =>
            Variables.Length == 0
                ? "Other controls"
                : $"{string.Join(" × ", Variables)} {(Slope is null ? "effects" : "slopes on " + Slope)}";

        public string Key => (this with { Variables = [.. Variables.Order(StringComparer.Ordinal)] }).Label;
    }
}
