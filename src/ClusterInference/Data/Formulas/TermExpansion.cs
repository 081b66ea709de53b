using System.Globalization;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Data.Formulas;

/// <summary>Decides which columns a formula's terms stand for, and names them.</summary>
internal sealed class TermExpansion
{
    private readonly IFactorLevels rows;
    private readonly Func<Expression, string> nameOf;
    private double columnCount;

    public TermExpansion(Formula formula, IFactorLevels rows)
    {
        (this.rows, nameOf) = (rows, formula.Naming());
        HashSet<string> spanned = [.. formula.Effects.Select(FormulaParser.Key)];
        if (formula.HasIntercept || formula.Effects.Count > 0)
            spanned.Add("");
        TermColumn[] Columns(IEnumerable<Expression[]> terms, HashSet<string> known) => [.. terms.SelectMany(term => Expand(term, known))];
        TermColumn[] intercept = formula.HasIntercept && formula.Effects.Count == 0 ? [new(Terms.Intercept, Lineage.None, [])] : [];
        Outcome = new TermColumn(nameOf(formula.Outcome), Lineage.Of([formula.Outcome]), [(formula.Outcome, null)]);
        Exogenous = [.. intercept, .. Columns(formula.Regressors, spanned)];
        Endogenous = Columns(formula.Endogenous, [.. spanned]);
        Instruments = Columns(formula.Instruments, [.. spanned]);
        if (All.CountBy(column => column.Name).FirstOrDefault(pair => pair.Value > 1).Key is { } twice)
            throw Guard.Invalid(
                $"'{twice}' has two roles in the formula. Write each column once: as the outcome, a regressor, an endogenous regressor or an instrument."
            );
    }

    public TermColumn Outcome { get; }

    public TermColumn[] Exogenous { get; }

    public TermColumn[] Endogenous { get; }

    public TermColumn[] Instruments { get; }

    public TermColumn[] All => [Outcome, .. Exogenous, .. Endogenous, .. Instruments];

    /// <summary>The categories that enter as regressors of their own.</summary>
    public List<Effect> OwnCategories { get; } = [];

    /// <summary>Every level of every category, as its dummy would be named.</summary>
    public List<string> LevelNames { get; } = [];

    public List<InferenceWarning> Warnings { get; } = [];

    /// <summary>The model, given each column's values.</summary>
    public Design ToDesign(Func<TermColumn, double[]> values, Effect[] effects, double[]? weights)
    {
        NamedVector Vector(TermColumn column) => new(column.Name, values(column)) { Lineage = column.Lineage, Dummies = column.Dummies };
        return new Design(
            Vector(Outcome),
            [.. Exogenous.Select(Vector)],
            [.. Endogenous.Select(Vector)],
            [.. Instruments.Select(Vector)],
            effects,
            weights
        );
    }

    private static IEnumerable<TermColumn> Products(IEnumerable<TermColumn> left, IEnumerable<TermColumn> right) =>
        from a in left
        from b in right
        select a with
        {
            Name = $"{a.Name}:{b.Name}",
            Parts = [.. a.Parts, .. b.Parts],
            Dummies = [.. a.Dummies, .. b.Dummies],
        };

    // As in R, a category loses its first level only when the term without it is already in the model.
    private TermColumn[] Expand(Expression[] term, HashSet<string> spanned)
    {
        Partition?[] categories = Array.ConvertAll(term, rows.Levels);
        Warnings.AddRange(term.Zip(categories).SelectMany(factor => MisreadTerms.NumbersAsDummies(factor.First, factor.Second)));
        string[] margins = [.. term.Select((_, at) => FormulaParser.Key(term.Where((_, other) => other != at)))];
        int[] Omitted(Partition? levels, int at) =>
            levels is null ? [] : References(term[at], levels) ?? (levels.ClusterCount > 1 && spanned.Contains(margins[at]) ? [0] : []);
        int[][] omitted = [.. categories.Select(Omitted)];
        spanned.Add(FormulaParser.Key(term));

        // The dummies stand for every level only if what they omit is the constant's to fit.
        var lineage = Lineage.Of(term);
        if (categories is [{ } only] && omitted[0].Length <= (spanned.Contains("") ? 1 : 0))
        {
            spanned.Add("");
            OwnCategories.Add(new Effect(nameOf(term[0]), only, lineage));
        }

        columnCount += categories.Select((levels, at) => (levels?.ClusterCount ?? 1) - omitted[at].Length).Aggregate(1.0, (a, b) => a * b);
        rows.CheckSize(columnCount, string.Join(':', term.Select(part => part.Text)));

        string DummyName(Expression factor, string label) => $"{nameOf(factor)}[{label}]";
        LevelNames.AddRange(term.SelectMany((factor, at) => categories[at]?.Labels.Select(label => DummyName(factor, label)) ?? []));
        IEnumerable<TermColumn> Columns(Expression factor, int at)
        {
            if (categories[at] is not { } levels)
                return [new TermColumn(nameOf(factor), lineage, [(factor, null)])];
            string[] references = Array.ConvertAll(omitted[at], level => levels.Labels[level]);
            return from level in Enumerable.Range(0, levels.ClusterCount).Except(omitted[at])
                select new TermColumn(DummyName(factor, levels.Labels[level]), lineage, [(factor, level)])
                {
                    Dummies = [new Dummy(factor, levels.Labels[level], references)],
                };
        }

        return [.. term.Select(Columns).Aggregate(Products)];
    }

    /// <summary>The levels that C(k, ref = …) names, by their labels or else their numbers; null if it names none.</summary>
    private int[]? References(Expression factor, Partition levels)
    {
        if (Evaluator.CategoriesIn(factor) is not { References: [_, ..] references })
            return null;
        static double Parsed(string text) =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : double.NaN;
        double Number(int level) => rows.NumberOf(factor, levels, level) ?? Parsed(levels.Labels[level]);
        int[] all = Vectors.Indices(levels.ClusterCount);
        int Find(string wanted)
        {
            int found = all.Where(level => levels.Labels[level] == wanted)
                .Concat(all.Where(level => Number(level) == rows.AsStored(factor, Parsed(wanted))))
                .FirstOrDefault(-1);
            return found >= 0
                ? found
                : throw rows.Refusal(
                    $"'{Guard.Shorten(factor.Text)}' has no level '{Guard.Shorten(wanted)}' in the fitted rows, so that cannot be its reference. Use one of {Guard.List(levels.Labels, 30)}."
                );
        }

        return [.. references.Select(Find).Distinct()];
    }
}
