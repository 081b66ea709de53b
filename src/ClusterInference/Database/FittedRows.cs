using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Estimation.FromMoments;
using ClusterInference.Guards;
using ClusterInference.Results;
using static ClusterInference.Database.SqlText;

namespace ClusterInference.Database;

/// <summary>
/// The first pass over a table: which rows a fit uses, under the rule that holds in memory, why it drops the others, and the weighted
/// mean of each term.
/// </summary>
internal sealed class FittedRows
{
    // A standard deviation below this share of the mean is the rounding of a constant.
    private const double RoundedSpread = 1e-14;

    private readonly Session session;
    private readonly SqlValue? weights;
    private readonly Dictionary<string, double> centres = [];

    public FittedRows(Session session, string text, string cluster, string? weightColumn)
    {
        var columns = new SqlColumns(session);
        (this.session, Text, Translator) = (session, text, new SqlTranslator(columns, session.Dialect));
        MomentModel.CheckFormula(Formula = FormulaParser.Parse(text, columns.Names));
        (ClusterName, WeightName) = (columns.Find(cluster), weightColumn is null ? null : columns.Find(weightColumn));
        IEnumerable<Variable> variables = Formula.Factors.SelectMany(factor => factor.Nodes).OfType<Variable>();
        columns.Read([ClusterName, .. WeightName is null ? [] : (string[])[WeightName], .. variables.Select(variable => variable.Name)]);
        Cluster = columns[ClusterName];
        weights = WeightName is null ? null : Translator.Numeric(new Variable(WeightName));

        Expression[] factors = [.. Formula.Factors.DistinctBy(factor => factor.Code)];
        string[] missing = Array.ConvertAll(factors, factor => Translator.Translate(factor).Missing);
        if (missing.Any(condition => condition.Contains(SqlTranslator.Pending, StringComparison.Ordinal)))
            throw Guard.Invalid(
                $"A condition on scale() decides which rows are missing, but scale() needs to know those rows first. Compute it as a column of a query."
            );
        Complete = $"NOT ({Any(missing)})";
        Where = $"NOT ({Any([.. missing, Unweighted])})";
        FindScales(factors);
        Survey(factors, missing);
    }

    public string Text { get; }

    public Formula Formula { get; }

    public SqlTranslator Translator { get; }

    public string ClusterName { get; }

    public SqlValue Cluster { get; }

    public string? WeightName { get; }

    /// <summary>Each row's weight; null for ones.</summary>
    public string? Weight => weights?.Plain;

    /// <summary>The condition that a row is used.</summary>
    public string Where { get; private set; }

    /// <summary>The outcome less any offsets, in a row that is used.</summary>
    public string Response => LessOffsets(value => value.Plain);

    public long Count { get; private set; }

    public long Dropped { get; private set; }

    public long ClusterCount { get; private set; }

    public DropCause DropCause { get; private set; } = new([], false);

    public List<InferenceWarning> Warnings { get; } = [];

    /// <summary>A warning for each text that something was compared with but never equals.</summary>
    public List<InferenceWarning> IdleComparisons { get; } = [];

    private string Complete { get; }

    private string Unweighted => weights is null ? False : $"({weights.Missing} OR {weights.Plain} = 0)";

    public bool IsCategorical(Expression factor) =>
        Evaluator.AsksForCategories(factor) || Translator.Translate(factor).Kind == ColumnKind.Text;

    /// <summary>Zero for a column with a dummy, whose sums are then exact.</summary>
    public double Centre(TermColumn column) => column.HasDummy ? 0 : centres[Formula.Spell(column.Lineage.Factors)];

    public InvalidInputException Refusal(FormattableString cause) =>
        Sample.Refusal(Dropped == 0 ? null : [DropCause.Note(Dropped, Dropped + Count)], Count, cause);

    /// <summary>Each takes two passes, for its mean and then for the squares about that. The inner ones go first.</summary>
    private void FindScales(Expression[] factors)
    {
        IEnumerable<Call> calls = factors.SelectMany(factor => factor.Nodes).OfType<Call>().Where(call => call.Function == "scale");
        foreach (Call call in calls.DistinctBy(call => call.Code).OrderBy(call => call.Code.Length))
        {
            string x = Translator.Numeric(call.Arguments[0]).Sql;
            var first = new Census(session, Cluster.Key, Where);
            (Lazy<double> count, Lazy<double> sum) = (first.Total($"COUNT({x})"), first.Total($"SUM({x})"));
            double mean = count.Value > 0 ? sum.Value / count.Value : 0;
            var second = new Census(session, Cluster.Key, Where);
            string gap = $"({x} - {Number(mean)})";
            (Lazy<double> rest, Lazy<double> squares) = (second.Total($"SUM({gap})"), second.Total($"SUM({gap} * {gap})"));
            double spread = Math.Sqrt((squares.Value - rest.Value * rest.Value / count.Value) / (count.Value - 1));
            if (count.Value > 0 && !(spread > RoundedSpread * Math.Abs(mean) && double.IsFinite(spread)))
                throw Guard.Invalid(
                    $"'{Guard.Shorten(call.Text)}' cannot be computed, because its argument is {mean:G12} in every row in use. Remove it, or use rows in which it varies."
                );
            (double centre, double unit) = count.Value > 0 ? (mean + rest.Value / count.Value, spread) : (0, 1);
            Translator.SetScale(call, centre, unit);
        }
    }

    private void Survey(Expression[] factors, string[] missing)
    {
        var census = new Census(session, Cluster.Key);
        (Lazy<double> all, Lazy<double> used, Lazy<double> clusters) = (
            census.Total("COUNT(*)"),
            census.Count(Where),
            census.Clusters(Where)
        );
        Lazy<double>[] gaps = Array.ConvertAll(missing, census.Count),
            known = Array.ConvertAll(factors, factor => census.Total($"COUNT({Translator.Translate(factor).Sql})"));
        Lazy<double> unweighted = census.Count(weights is null ? False : $"{Complete} AND {Unweighted}"),
            badWeights = census.Count(weights is null ? False : $"{Where} AND ({weights.Plain} < 0 OR {weights.Undefined})");
        (string Term, Lazy<double> Mean)[] means = AskForMeans(census);
        IEnumerable<InferenceWarning> ofTexts = MisreadColumns.AbsentTexts(session, Translator, census, Cluster.Key),
            ofLongIds = MisreadColumns.LongIds(Formula, Translator, census);

        (Count, Dropped, ClusterCount) = ((long)used.Value, (long)(all.Value - used.Value), (long)clusters.Value);
        string[] culprits =
        [
            .. factors.Where((_, at) => gaps[at].Value > 0).Select(Formula.Naming()),
            .. unweighted.Value > 0 ? [WeightName!] : (string[])[],
        ];
        DropCause = new DropCause([.. culprits.Distinct()], unweighted.Value > 0);
        CheckCounts((long)badWeights.Value);
        RefuseUndefined([.. factors.Where((_, at) => known[at].Value + gaps[at].Value < all.Value)]);

        // Later passes need not test what is never missing.
        Where = $"NOT ({Any([.. missing.Where((_, at) => gaps[at].Value > 0), unweighted.Value > 0 ? Unweighted : False])})";

        // A dropped row may hold a filler such as 1e20, and a centre that far off would cost every digit.
        foreach ((string term, Lazy<double> mean) in Dropped == 0 ? means : AskForMeans(new Census(session, Cluster.Key, Where)))
            centres[term] = double.IsFinite(mean.Value) ? mean.Value : 0;
        Warnings.AddRange([.. session.Warnings, .. ofLongIds]);
        IdleComparisons.AddRange(ofTexts);
    }

    private (string Term, Lazy<double> Mean)[] AskForMeans(Census census)
    {
        Lazy<double> weight = census.Total(weights is null ? "COUNT(*)" : $"SUM({weights.Sql})");
        Lazy<double> Mean(string value)
        {
            Lazy<double> sum = census.Total(weights is null ? $"SUM({value})" : $"SUM({weights.Sql} * ({value}))");
            return new(() => sum.Value / weight.Value);
        }

        return
        [
            (Formula.Outcome.Code, Mean(LessOffsets(value => value.Sql))),
            .. from term in Formula.ColumnTerms.Skip(1)
            where !term.Any(IsCategorical)
            select (Formula.Spell(term), Mean(string.Join(" * ", term.Select(factor => Translator.Numeric(factor).Sql)))),
        ];
    }

    private string LessOffsets(Func<SqlValue, string> form) =>
        string.Join(" - ", Formula.Offsets.Prepend(Formula.Outcome).Select(part => form(Translator.Numeric(part))));

    private void CheckCounts(long badWeights)
    {
        if (Count + Dropped == 0)
            throw Guard.Invalid($"The table has no rows. Check its name, or the query.");
        if (Count == 0)
            throw Guard.Invalid($"No row is left: each of the {Dropped:N0} has {DropCause}. Check those columns.");
        if (badWeights > 0)
            throw Guard.Invalid(
                $"The weight column {ColumnName.Of(WeightName!)} is negative or infinite in {badWeights:N0} of the rows. Correct it, or leave those rows out in a query."
            );
    }

    /// <summary>An undefined value is an error only in a row that is used: dropping that row would change the sample unseen.</summary>
    private void RefuseUndefined(Expression[] suspects)
    {
        var census = new Census(session, Cluster.Key, Where);
        Lazy<double>[] counts = Array.ConvertAll(suspects, factor => census.Count(Translator.Translate(factor).Undefined));
        foreach ((Expression factor, Lazy<double> count) in suspects.Zip(counts).Where(pair => pair.Second.Value > 0))
            throw Guard.Invalid(
                $"'{Guard.Shorten(factor.Text)}' is infinite or undefined in {count.Value:N0} of the rows, as with the log of zero, a division by zero, or a condition that is neither 0 nor 1. Change the term, or leave those rows out in a query."
            );
    }
}
