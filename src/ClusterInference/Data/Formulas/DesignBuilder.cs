using ClusterInference.Numerics;

namespace ClusterInference.Data.Formulas;

/// <summary>Turns a formula and a table into the row mask and the model's columns.</summary>
internal sealed class DesignBuilder
{
    private readonly Evaluator evaluator;
    private readonly Formula formula;
    private readonly Column? weights;
    private readonly List<string> culprits = [];
    private double columnCount;

    public DesignBuilder(Dataset data, string text, string? weightColumn)
    {
        formula = FormulaParser.Parse(text, data.ColumnNames);
        evaluator = new Evaluator(data);
        weights = weightColumn is null ? null : data[weightColumn];
        Expression[][] terms =
        [
            [formula.Outcome],
            .. formula.Regressors,
            .. formula.Endogenous,
            .. formula.Instruments,
        ];
        Design.CheckSize(terms.Length, data.RowCount, text);
        Sample = new Sample(data, Mask(data, terms.Concat(formula.Effects).SelectMany(term => term)));
    }

    public Sample Sample { get; }

    /// <summary>The expressions whose missing values dropped rows.</summary>
    public IReadOnlyList<string> Culprits => culprits;

    public Design Build()
    {
        Effect[] effects =
        [
            .. formula.Effects.Select(term => new Effect(
                string.Join('^', term.Select(part => part.Text)),
                term.Select(Categories).Aggregate((a, b) => a.Cross(b)),
                Lineage.Of(term)
            )),
        ];
        HashSet<string> spanned = [.. formula.Effects.Select(FormulaParser.Key)];
        if (formula.HasIntercept || effects.Length > 0)
            spanned.Add("");
        NamedVector[] Columns(IEnumerable<Expression[]> terms, HashSet<string> known) =>
            [.. terms.SelectMany(term => Expand(term, known).Select(column => column with { Lineage = Lineage.Of(term) }))];
        NamedVector[] intercept =
            formula.HasIntercept && effects.Length == 0 ? [new(Design.Intercept, Vectors.Filled(Sample.Count, 1))] : [];
        var design = new Design(
            Numbers(formula.Outcome) with { Lineage = Lineage.Of([formula.Outcome]) },
            [.. intercept, .. Columns(formula.Regressors, spanned)],
            Columns(formula.Endogenous, [.. spanned]),
            Columns(formula.Instruments, [.. spanned]),
            effects,
            weights is null ? null : Sample.Numbers(weights.Name, "weight")
        );

        NamedVector[] all = [design.Outcome, .. design.Exogenous, .. design.Endogenous, .. design.Instruments];
        if (all.CountBy(column => column.Name).FirstOrDefault(pair => pair.Value > 1).Key is { } twice)
            throw Guard.Invalid(
                $"'{twice}' has two roles in the formula. Write each column once: as the outcome, a regressor, an endogenous regressor or an instrument."
            );
        return design;
    }

    private int[]? Mask(Dataset data, IEnumerable<Expression> used)
    {
        bool[]? dropped = null;
        void Drop(string name, Func<int, bool> test)
        {
            int[] rows = [.. Enumerable.Range(0, data.RowCount).Where(test)];
            if (rows.Length > 0 && !culprits.Contains(name))
                culprits.Add(name);
            foreach (int row in rows)
                (dropped ??= new bool[data.RowCount])[row] = true;
        }

        foreach (Expression expression in used)
        {
            if (evaluator.Evaluate(expression) is { IsComplete: false } column)
                Drop(expression.Text, column.IsMissing);
        }

        if (weights?.AsNumbers() is { } values)
        {
            if (Array.FindIndex(values, weight => weight < 0) is >= 0 and int bad)
                throw Guard.Invalid(
                    $"The weight column '{weights.Name}' is {values[bad]} in row {bad + 1}. Weights cannot be negative; correct it or drop the row."
                );
            Drop(weights.Name, row => !(values[row] > 0));
        }

        int[]? kept = dropped is null ? null : [.. Enumerable.Range(0, data.RowCount).Where(row => !dropped[row])];
        if (data.RowCount == 0)
            throw Guard.Invalid($"The data have no rows. Check the file or the rows selected.");
        return kept is not { Length: 0 }
            ? kept
            : throw Guard.Invalid(
                $"No row is left: each of the {data.RowCount:N0} has a missing value or zero weight in {Guard.List(culprits)}. Check those columns, and for a lag, that periods are 1 apart."
            );
    }

    private Partition Categories(Expression expression)
    {
        if (evaluator.Evaluate(expression).Kind == ColumnKind.Number)
            Numbers(expression);
        return evaluator.Evaluate(expression).AsCategories(Sample.Rows);
    }

    private NamedVector Numbers(Expression expression)
    {
        Column column = evaluator.Evaluate(expression);
        double[] values = Vectors.Gather(column.AsNumbers(), Sample.Rows);
        if ((column.IsComplete && column.Kind != ColumnKind.Text) || Vectors.AllFinite(values))
            return new NamedVector(expression.Text, values);
        int first = Sample.Source(Array.FindIndex(values, value => !double.IsFinite(value)));
        throw Guard.Invalid(
            $"'{Guard.Shorten(expression.Text)}' is infinite or undefined in {values.Count(value => !double.IsFinite(value)):N0} of the rows, first in row {first + 1}, as with the log of zero or a division by zero. Drop those rows or change the term."
        );
    }

    // As in R, a category loses its first level only when the term without it is already in the model.
    private List<NamedVector> Expand(Expression[] term, HashSet<string> spanned)
    {
        Partition?[] categories = [.. term.Select(part => evaluator.IsCategorical(part) ? Categories(part) : null)];
        string[] margins = [.. term.Select((_, at) => FormulaParser.Key(term.Where((_, other) => other != at)))];
        int[] first = [.. categories.Select((levels, at) => levels?.ClusterCount > 1 && spanned.Contains(margins[at]) ? 1 : 0)];
        spanned.Add(FormulaParser.Key(term));
        if (categories is [not null])
            spanned.Add("");
        columnCount += categories.Select((levels, at) => (levels?.ClusterCount ?? 1) - first[at]).Aggregate(1.0, (a, b) => a * b);
        Design.CheckSize(columnCount, Sample.Count, string.Join(':', term.Select(part => part.Text)));

        List<NamedVector> Columns(int at) =>
            categories[at] is not { } levels
                ? [Numbers(term[at])]
                :
                [
                    .. Enumerable
                        .Range(first[at], levels.ClusterCount - first[at])
                        .Select(level => new NamedVector(
                            $"{term[at].Text}[{levels.Labels[level]}]",
                            Array.ConvertAll(levels.Codes, code => code == level ? 1.0 : 0.0)
                        )),
                ];
        return Enumerable
            .Range(0, term.Length)
            .Select(Columns)
            .Aggregate(
                (left, right) =>
                    [.. left.SelectMany(a => right.Select(b => new NamedVector($"{a.Name}:{b.Name}", Vectors.Times(a.Values, b.Values))))]
            );
    }
}
