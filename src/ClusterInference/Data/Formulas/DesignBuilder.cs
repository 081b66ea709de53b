using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Data.Formulas;

/// <summary>Turns a formula and a table into the row mask and the model's columns.</summary>
internal sealed class DesignBuilder : IFactorLevels
{
    private readonly Evaluator evaluator;
    private readonly Func<Expression, string> nameOf;
    private readonly RowMask mask;
    private readonly bool dropSingletons;
    private readonly Column? weights;
    private readonly List<InferenceWarning> warnings = [];
    private readonly Dictionary<string, Partition> categories = [];

    public DesignBuilder(Dataset data, string text, string? weightColumn, bool dropSingletons)
    {
        Formula = FormulaParser.Parse(text, data.KnownNames);
        nameOf = Formula.Naming();
        evaluator = new Evaluator(data, Formula.Outcome);
        weights = weightColumn is null ? null : data[weightColumn];
        Design.CheckSize(Formula.ColumnTerms.Count(), data.RowCount, text);

        (mask, this.dropSingletons) = (new RowMask(data.RowCount), dropSingletons);
        foreach (Expression factor in Formula.Factors)
            mask.DropMissing(nameOf(factor), evaluator.Evaluate(factor));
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
        UseRowsLeft();
    }

    /// <summary>The same for rows that regressors other than dummies predict.</summary>
    public void DropSeparated(int[] rows, string[] culprits)
    {
        mask.DropSeparated(rows.Select(Sample.Source), culprits);
        UseRowsLeft();
    }

    public Design Build()
    {
        Effect[] effects =
        [
            .. Formula.Effects.Select(term => new Effect(string.Join('^', term.Select(nameOf)), Levels(term), Lineage.Of(term))
            {
                Slopes = [.. Formula.SlopesOf(term).Select(Slope)],
            }),
        ];
        var columns = new TermExpansion(Formula, this);
        warnings.AddRange(columns.Warnings);

        // A factor of several terms is gathered once.
        var numbers = new Dictionary<string, double[]>();
        double[] Part((Expression Factor, int? Level) part) =>
            part.Level is { } level ? Array.ConvertAll(categories[part.Factor.Code].Codes, code => code == level ? 1.0 : 0.0)
            : numbers.TryGetValue(part.Factor.Code, out double[]? known) ? known
            : numbers[part.Factor.Code] = Numbers(part.Factor).Values;
        double[] Values(TermColumn column) =>
            column.Parts.Length == 0 ? Vectors.Filled(Sample.Count, 1) : column.Parts.Select(Part).Aggregate(Vectors.Times);
        return columns.ToDesign(Values, effects, weights is null ? null : Sample.Numbers(weights.Name, "weight")) with
        {
            Categories = [.. columns.OwnCategories],
            Offset = Formula.Offsets.Length == 0 ? null : Formula.Offsets.Select(offset => Numbers(offset).Values).Aggregate(Vectors.Sum),
        };
    }

    Partition? IFactorLevels.Levels(Expression factor) =>
        evaluator.IsCategorical(factor) ? categories[factor.Code] = Categories(factor) : null;

    double? IFactorLevels.NumberOf(Expression factor, Partition levels, int level) =>
        evaluator.Evaluate(factor) is { Kind: ColumnKind.Number } column
            ? column.AsCompared()[Sample.Source(levels.Members[level][0])]
            : null;

    double IFactorLevels.AsStored(Expression factor, double number) => evaluator.Evaluate(factor).Precision.Round(number);

    void IFactorLevels.CheckSize(double columns, string term) => Design.CheckSize(columns, Sample.Count, term);

    InvalidInputException IFactorLevels.Refusal(FormattableString cause) => Sample.Refusal(cause);

    private void UseRowsLeft()
    {
        mask.RequireRows([]);
        Sample = new Sample(Sample.Data, mask.Rows);
        SettleRows();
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
            return new NamedVector(nameOf(expression), values);
        int first = Sample.Source(Array.FindIndex(values, value => !double.IsFinite(value)));
        throw Guard.Invalid(
            $"'{Guard.Shorten(expression.Text)}' is infinite or undefined in {values.Count(value => !double.IsFinite(value)):N0} of the rows, first in row {Sample.Data.RowNumber(first)}, as with the log of zero or a division by zero. Change the term, or drop those rows with {new SuggestedFilter($"finite({expression.Code})")}."
        );
    }
}
