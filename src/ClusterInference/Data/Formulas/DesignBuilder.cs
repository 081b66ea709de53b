using System.Globalization;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Data.Formulas;

/// <summary>Turns a formula and a table into the row mask and the model's columns.</summary>
internal sealed class DesignBuilder
{
    private readonly Evaluator evaluator;
    private readonly RowMask mask;
    private readonly bool dropSingletons;
    private readonly Column? weights;
    private readonly List<InferenceWarning> warnings = [];
    private readonly List<Effect> ownCategories = [];

    // True when two different terms would get one name, as log(`a/b`) and log(a/b) do. Names then keep their backticks.
    private readonly bool namesClash;
    private double columnCount;

    public DesignBuilder(Dataset data, string text, string? weightColumn, bool dropSingletons)
    {
        Formula = FormulaParser.Parse(text, data.KnownNames);
        evaluator = new Evaluator(data, Formula.Outcome);
        weights = weightColumn is null ? null : data[weightColumn];
        Design.CheckSize(Formula.ColumnTerms.Count(), data.RowCount, text);
        namesClash = Formula
            .ColumnTerms.DistinctBy(Formula.Spell)
            .CountBy(term => string.Join(':', term.Select(factor => factor.Text)))
            .Any(name => name.Value > 1);

        (mask, this.dropSingletons) = (new RowMask(data.RowCount), dropSingletons);
        foreach (Expression factor in Formula.Factors)
            mask.DropMissing(Name(factor), evaluator.Evaluate(factor));
        if (weights is not null)
            mask.DropUnweighted(weights);
        warnings.AddRange(evaluator.Warnings(Formula.Factors));
        mask.RequireRows(warnings);
        Sample = new Sample(data, mask.Rows);
        SettleRows();
    }

    public Formula Formula { get; }

    public Sample Sample { get; private set; }

    /// <summary>Doubts about the time step and about ids that look alike, once the design is built.</summary>
    public IEnumerable<InferenceWarning> Warnings => warnings.Distinct();

    /// <summary>Drops rows whose outcome some levels predict perfectly. The design must then be built again.</summary>
    /// <param name="rows">Rows of the sample.</param>
    /// <param name="culprits">The effects or dummies that predict them.</param>
    public void DropPredicted(int[] rows, string[] culprits)
    {
        mask.DropPredicted(rows.Select(Sample.Source), culprits);
        mask.RequireRows([]);
        Sample = new Sample(Sample.Data, mask.Rows);
        SettleRows();
    }

    public Design Build()
    {
        ownCategories.Clear();
        columnCount = 0;
        Effect[] effects =
        [
            .. Formula.Effects.Select(term => new Effect(string.Join('^', term.Select(Name)), Levels(term), Lineage.Of(term))
            {
                Slopes = [.. Formula.SlopesOf(term).Select(Slope)],
            }),
        ];
        HashSet<string> spanned = [.. Formula.Effects.Select(FormulaParser.Key)];
        if (Formula.HasIntercept || effects.Length > 0)
            spanned.Add("");
        NamedVector[] Columns(IEnumerable<Expression[]> terms, HashSet<string> known) =>
            [.. terms.Select(Lineage.Of).SelectMany(term => Expand(term.Factors, known).Select(column => column with { Lineage = term }))];
        NamedVector[] intercept =
            Formula.HasIntercept && effects.Length == 0 ? [new(Terms.Intercept, Vectors.Filled(Sample.Count, 1))] : [];
        var design = new Design(
            Numbers(Formula.Outcome) with
            {
                Lineage = Lineage.Of([Formula.Outcome]),
            },
            [.. intercept, .. Columns(Formula.Regressors, spanned)],
            Columns(Formula.Endogenous, [.. spanned]),
            Columns(Formula.Instruments, [.. spanned]),
            effects,
            weights is null ? null : Sample.Numbers(weights.Name, "weight")
        )
        {
            Categories = [.. ownCategories],
            Offset = Formula.Offsets.Length == 0 ? null : Formula.Offsets.Select(offset => Numbers(offset).Values).Aggregate(Vectors.Sum),
        };

        NamedVector[] all = [design.Outcome, .. design.Exogenous, .. design.Endogenous, .. design.Instruments];
        if (all.CountBy(column => column.Name).FirstOrDefault(pair => pair.Value > 1).Key is { } twice)
            throw Guard.Invalid(
                $"'{twice}' has two roles in the formula. Write each column once: as the outcome, a regressor, an endogenous regressor or an instrument."
            );
        return design;
    }

    /// <summary>Drops the singletons if that was asked for, and records why each row is out.</summary>
    private void SettleRows()
    {
        if (dropSingletons)
            mask.DropSingletons([.. Formula.Effects.Select(Levels)]);
        mask.RequireRows([]);
        Sample = new Sample(Sample.Data, dropSingletons ? mask.Rows : Sample.Rows)
        {
            DropReasons = [.. mask.Reasons],
            LagTime = evaluator.Time,
        };
        evaluator.UseRows(Sample.Rows);
    }

    private string Name(Expression expression) => namesClash ? expression.Code : expression.Text;

    private NamedVector Slope(Expression variable) =>
        evaluator.IsCategorical(variable)
            ? throw Guard.Invalid(
                $"'{Guard.Shorten(variable.Text)}' is a category, so an effect can have no slope on it. For one effect in each pair of levels, write a^b."
            )
            : Numbers(variable) with
            {
                Lineage = Lineage.Of([variable]),
            };

    private Partition Levels(Expression[] effect) => effect.Select(Categories).Aggregate((a, b) => a.Cross(b));

    private Partition Categories(Expression expression)
    {
        if (evaluator.Evaluate(expression).Kind == ColumnKind.Number)
            Numbers(expression);
        Partition levels = evaluator.Evaluate(expression).AsCategories(Sample.Rows);
        warnings.AddRange(levels.IdWarnings);
        return levels;
    }

    private NamedVector Numbers(Expression expression)
    {
        Column column = evaluator.Evaluate(expression);
        double[] values = Vectors.Gather(column.AsNumbers(Sample.Rows), Sample.Rows);
        if ((column.IsComplete && column.Kind != ColumnKind.Text) || Vectors.AllFinite(values))
            return new NamedVector(Name(expression), values);
        int first = Sample.Source(Array.FindIndex(values, value => !double.IsFinite(value)));
        throw Guard.Invalid(
            $"'{Guard.Shorten(expression.Text)}' is infinite or undefined in {values.Count(value => !double.IsFinite(value)):N0} of the rows, first in row {Sample.Data.RowNumber(first)}, as with the log of zero or a division by zero. Change the term, or drop those rows with {RowFilter.Suggest($"finite({expression.Code})")}."
        );
    }

    // As in R, a category loses its first level only when the term without it is already in the model.
    private List<NamedVector> Expand(Expression[] term, HashSet<string> spanned)
    {
        Partition?[] categories = [.. term.Select(part => evaluator.IsCategorical(part) ? Categories(part) : null)];
        warnings.AddRange(term.Zip(categories).SelectMany(factor => MisreadTerms.NumbersAsDummies(factor.First, factor.Second)));
        string[] margins = [.. term.Select((_, at) => FormulaParser.Key(term.Where((_, other) => other != at)))];
        int[][] omitted =
        [
            .. categories.Select(
                (levels, at) =>
                    levels is null
                        ? []
                        : References(term[at], levels) ?? (levels.ClusterCount > 1 && spanned.Contains(margins[at]) ? [0] : [])
            ),
        ];
        spanned.Add(FormulaParser.Key(term));

        // The dummies stand for every level only if what they omit is the constant's to fit.
        if (categories is [{ } only] && omitted[0].Length <= (spanned.Contains("") ? 1 : 0))
        {
            spanned.Add("");
            ownCategories.Add(new Effect(Name(term[0]), only, Lineage.Of(term)));
        }

        columnCount += categories.Select((levels, at) => (levels?.ClusterCount ?? 1) - omitted[at].Length).Aggregate(1.0, (a, b) => a * b);
        Design.CheckSize(columnCount, Sample.Count, string.Join(':', term.Select(part => part.Text)));

        List<NamedVector> Columns(int at) =>
            categories[at] is { } levels ? Dummies(Name(term[at]), levels, omitted[at]) : [Numbers(term[at])];
        return Enumerable.Range(0, term.Length).Select(Columns).Aggregate(Products);
    }

    /// <summary>The levels that C(k, ref = …) names, by their labels or else their numbers; null if it names none.</summary>
    private int[]? References(Expression factor, Partition levels)
    {
        if (Evaluator.CategoriesIn(factor) is not { References: [_, ..] references })
            return null;
        Column column = evaluator.Evaluate(factor);
        static double Parsed(string text) =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : double.NaN;
        double Number(int level) =>
            column.Kind == ColumnKind.Number ? column.AsNumbers()[Sample.Source(levels.Members[level][0])] : Parsed(levels.Labels[level]);
        int[] all = Vectors.Indices(levels.ClusterCount);
        int Find(string wanted) =>
            all.Where(level => levels.Labels[level] == wanted)
                .Concat(all.Where(level => Number(level) == Parsed(wanted)))
                .FirstOrDefault(-1)
                is >= 0
                    and int found
                ? found
                : throw Sample.Refusal(
                    $"'{Guard.Shorten(factor.Text)}' has no level '{Guard.Shorten(wanted)}' in the fitted rows, so that cannot be its reference. Use one of {Guard.List(levels.Labels, 30)}."
                );
        return [.. references.Select(Find).Distinct()];
    }

    private static List<NamedVector> Dummies(string name, Partition levels, int[] omitted)
    {
        NamedVector Dummy(int level) =>
            new($"{name}[{levels.Labels[level]}]", Array.ConvertAll(levels.Codes, code => code == level ? 1.0 : 0.0));
        return [.. Enumerable.Range(0, levels.ClusterCount).Except(omitted).Select(Dummy)];
    }

    private static List<NamedVector> Products(List<NamedVector> left, List<NamedVector> right) =>
        [.. left.SelectMany(a => right.Select(b => new NamedVector($"{a.Name}:{b.Name}", Vectors.Times(a.Values, b.Values))))];
}
