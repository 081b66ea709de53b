using ClusterInference.Data;
using ClusterInference.Estimation.Nonlinear;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;
using ClusterInference.Threading;

namespace ClusterInference.Estimation;

/// <summary>
/// An immutable fitted regression. It has no standard errors of its own: nothing is clustered unless you say how. One made from
/// <see cref="Moments"/> has no rows, and refuses whatever is given row by row.
/// </summary>
[TypeFormatterSource]
public sealed class RegressionFit : IFit
{
    internal RegressionFit(
        string formula,
        RegressionOptions options,
        Sample sample,
        FittedModel model,
        InferenceWarning[] warnings,
        LostColumn[] lost
    )
    {
        (Formula, Options, Sample, Model, SharedWarnings) = (formula, options, sample, model, warnings);
        Estimability = new Estimability(model, lost);
        Warnings = [.. warnings, .. Estimability.Summary];
    }

    /// <summary>The formula as given; for your own estimator, the parameter's name.</summary>
    public string Formula { get; }

    /// <summary>The options used.</summary>
    public RegressionOptions Options { get; }

    /// <summary>The table that was fitted, dropped rows included.</summary>
    public Dataset Data => Sample.RealRows(nameof(Data)).Data;

    /// <summary>The estimated coefficients' names: exogenous regressors first, then endogenous ones.</summary>
    public IReadOnlyList<string> CoefficientNames => Model.Names.AsReadOnly();

    /// <summary>The estimates, in the order of <see cref="CoefficientNames"/>.</summary>
    public IReadOnlyList<double> Coefficients => Model.Coefficients.AsReadOnly();

    /// <summary>The regressors and instruments left out as collinear.</summary>
    public IReadOnlyList<string> DroppedColumns => [.. DropCauses.Keys];

    /// <summary>The endogenous regressors; empty for OLS.</summary>
    public IReadOnlyList<string> EndogenousNames => [.. Model.Terms.Endogenous.Select(column => column.Name)];

    /// <summary>The excluded instruments in use; empty for OLS.</summary>
    public IReadOnlyList<string> InstrumentNames => [.. Model.Terms.Instruments.Select(column => column.Name)];

    /// <summary>The number of rows used.</summary>
    public int Observations => Sample.Observations;

    /// <summary>The number of rows left out.</summary>
    public int DroppedRows => Sample.Dropped;

    /// <summary>The zero-based rows of <see cref="Data"/> that were used. Everything given per row in a result follows this order.</summary>
    public IReadOnlyList<int> Rows => field ??= (Sample.RealRows(nameof(Rows)).Rows ?? Vectors.Indices(Observations)).AsReadOnly();

    /// <summary>The outcome less its fitted mean, unweighted, for each row used. For your own estimator, its centred scores.</summary>
    public IReadOnlyList<double> Residuals => field ??= InScope(() => OnRows(nameof(Residuals)).PlainResiduals).AsReadOnly();

    /// <summary>The fitted mean of the outcome for each row used, with the absorbed effects and any offset.</summary>
    /// <exception cref="InvalidInputException">The fit is of your own estimator, which has none.</exception>
    public IReadOnlyList<double> FittedValues => field ??= InScope(Fitted).AsReadOnly();

    /// <summary>
    /// The share of the outcome's weighted variance that the regressors and effects explain; about zero, not the mean, if they cannot
    /// fit a constant. Under 2SLS it can be negative. Null for a model that is not linear, or an outcome that does not vary.
    /// </summary>
    public double? RSquared => Statistics?.RSquared;

    /// <summary><see cref="RSquared"/> adjusted for the coefficients and the absorbed levels.</summary>
    public double? AdjustedRSquared => Statistics?.AdjustedRSquared;

    /// <summary>The share that the regressors explain of what the absorbed effects leave; null without such effects.</summary>
    public double? WithinRSquared => Statistics?.WithinRSquared;

    /// <summary>√(Σ wû² / (n − k)) with weights that average 1, Stata's Root MSE. Null for a model that is not linear.</summary>
    public double? RootMeanSquaredError => Statistics?.RootMeanSquaredError;

    /// <summary>The estimates of each absorbed effect and of each of its slopes, in the formula's order.</summary>
    public IReadOnlyList<EffectEstimates> Effects =>
        field ??= InScope(() => EffectEstimates.Of(Model.Terms.Effects.Length > 0 ? OnRows(nameof(Effects)) : Model)).AsReadOnly();

    /// <summary>The maximised log-likelihood of a Poisson or logit fit, with each row's term times its weight; otherwise null.</summary>
    public double? LogLikelihood => Model.LogLikelihood;

    /// <summary>Rows used, less coefficients and independent absorbed levels.</summary>
    public int ResidualDegreesOfFreedom => Observations - Model.Rank;

    /// <summary>The length of the period that lags and leads count, such as <c>1 year in 'date'</c>; null if the formula has none.</summary>
    public string? TimePeriod => Sample.LagTime?.Period;

    /// <summary>
    /// Dropped rows and columns, and doubts about the formula and the data. Every test on this fit repeats them, except that only the
    /// tests concerned repeat that some coefficients are not identified.
    /// </summary>
    public IReadOnlyList<InferenceWarning> Warnings { get; }

    /// <summary>The warnings that every test repeats.</summary>
    internal InferenceWarning[] SharedWarnings { get; }

    internal Estimability Estimability { get; }

    internal Sample Sample { get; }

    internal FittedModel Model { get; }

    /// <summary>Why each dropped column was dropped.</summary>
    internal OrderedDictionary<string, string> DropCauses { get; init; } = [];

    /// <summary>Every regressor of the formula: the estimated coefficients, then the lost columns.</summary>
    internal string[] FormulaNames => field ??= [.. Model.Names, .. Estimability.Lost.Select(column => column.Name)];

    /// <summary>An offset that was taken off the model's outcome.</summary>
    internal double[]? Offset { get; init; }

    /// <summary>For a fit from moments, whether they are those of the outcome less an offset.</summary>
    internal bool HasOffset { get; init; }

    /// <summary>The outcome's weighted mean; null if there is no outcome, or only its moments less an offset.</summary>
    internal double? OutcomeMean
    {
        get
        {
            if (Model.Terms.Outcome.Lineage == Lineage.None || HasOffset)
                return null;
            using Work.Scope scope = Begin();
            double[] outcome = Offset is null ? Model.Terms.Outcome.Values : Vectors.Sum(Model.Terms.Outcome.Values, Offset);
            double[] weights =
                Sample.Tally is not null ? Vectors.Times(Model.Linearized.Constant, Model.Linearized.Constant)
                : Options.Weights is { } column ? Sample.Numbers(column, "weight")
                : Vectors.Filled(outcome.Length, 1);
            return Vectors.Dot(weights, outcome) / weights.Sum();
        }
    }

    /// <summary>The estimator, the formula, the filter and the weights, in a line.</summary>
    internal string Heading =>
        $"{Model.Label}: {Formula}{(Sample.Data.Condition is { } condition ? $", where {condition}" : "")}{(Options.Weights is { } weights ? $", weighted by {weights}" : "")}";

    string? IFit.Weights => Options.Weights;

    string IFit.Estimator => Model.Label;

    string IFit.Heading => Heading;

    private FitStatistics? Statistics => field ??= Model is LinearModel linear ? InScope(() => new FitStatistics(linear)) : null;

    /// <summary>One coefficient's estimate.</summary>
    /// <param name="name">Its name; letter case and spacing may differ.</param>
    /// <exception cref="InvalidInputException">There is no such coefficient, or it was dropped.</exception>
    public double this[string name] => Model.Coefficients[IndexOf(name)];

    /// <summary>A column for <see cref="Data"/> from values for the rows used, such as the residuals. The other rows are missing.</summary>
    /// <param name="name">The column's name.</param>
    /// <param name="values">One for each row used.</param>
    public Column ToColumn(string name, IEnumerable<double> values) =>
        Column.Numbers(name, values) is var column && column.Length == Observations
            ? column.Spread(Rows, Data.RowCount)
            : throw Guard.Invalid(
                $"There are {column.Length:N0} values for '{name}', but the fit uses {Observations:N0} rows. Give one for each."
            );

    /// <summary>A column for <see cref="Data"/> that names each used row's cluster. The other rows are missing.</summary>
    /// <param name="name">The column's name.</param>
    /// <param name="clusters">The clusters, such as a learned partition.</param>
    public Column ToColumn(string name, Partition clusters)
    {
        Partition own = Grouping.FromPartition(clusters).Groups(Sample, "cluster");
        return Column.Text(name, own.Codes.Select(code => own.Labels[code])).Spread(Rows, Data.RowCount);
    }

    /// <summary>The estimates as a table, in any culture.</summary>
    public override string ToString()
    {
        string?[] lead = [Heading, Format.Sample(Observations, DroppedRows), TimePeriod is null ? null : "One period: " + TimePeriod];
        var table = new Table(
            ["Coefficient", "Estimate"],
            Model.Names.Select((name, j) => (Cell[])[name, Cell.Number(Model.Coefficients[j])])
        );
        return $"{PlainText.Paragraphs(lead.OfType<string>())}\n\n{PlainText.Grid(table)}{(Statistics is null ? "" : $"\n\n{Statistics}")}{Format.Warnings(Warnings)}";
    }

    Fields IFit.Statistics() =>
        new()
        {
            ["logLikelihood"] = LogLikelihood,
            ["where"] = Sample.Data.Condition,
            ["rSquared"] = RSquared,
            ["adjustedRSquared"] = AdjustedRSquared,
            ["withinRSquared"] = WithinRSquared,
            ["rootMeanSquaredError"] = RootMeanSquaredError,
        };

    Work.Scope IFit.Begin(CancellationToken cancellationToken) => Begin(cancellationToken);

    /// <inheritdoc cref="IFit.Begin"/>
    internal Work.Scope Begin(CancellationToken cancellationToken = default) =>
        Work.EnterUnlessLimited(Options.MaxThreads, cancellationToken);

    /// <summary>
    /// Whether another fit is this one, or the same model fitted again to the same rows. A fit in a database is made again for
    /// other clusters, and sums taken in another order differ by rounding.
    /// </summary>
    internal bool IsSameAs(IFit other)
    {
        const double Rounding = 1e-6;
        if (other == this)
            return true;
        if (
            other is not RegressionFit again
            || (again.Heading, again.Observations, again.Model.Width) != (Heading, Observations, Model.Width)
        )
            return false;
        double nearZero = Rounding * Coefficients.Max(Math.Abs);
        return Coefficients
            .Zip(again.Coefficients)
            .All(pair => Math.Abs(pair.First - pair.Second) <= Rounding * Math.Max(Math.Abs(pair.First), nearZero));
    }

    /// <summary>Whether the formula has a coefficient of this name, estimated or dropped.</summary>
    internal bool Has(string coefficient) => TermNames.Find([.. Model.Names, .. DropCauses.Keys], coefficient, "coefficient") >= 0;

    /// <summary>The coefficients that a pattern stands for, with any that were dropped, so that asking for those is an error.</summary>
    internal string[] Matching(string pattern) => TermNames.Matching([.. Model.Names, .. DropCauses.Keys], pattern);

    /// <summary>Computes what is found only when first asked for, long after the fit's own scope has ended.</summary>
    private T InScope<T>(Func<T> compute)
    {
        using Work.Scope scope = Begin();
        return compute();
    }

    private FittedModel OnRows(string what) => Sample.Tally is { } tally ? throw tally.NeedsRows(what) : Model;

    private double[] Fitted()
    {
        if (Model is CustomModel)
            throw Guard.Invalid($"'{Formula}' is your own estimator, so the fit has no fitted values. Compute them from its estimate.");
        double[] fitted = Vectors.Difference(OnRows(nameof(FittedValues)).Terms.Outcome.Values, Model.PlainResiduals);
        return Offset is null ? fitted : Vectors.Sum(fitted, Offset);
    }

    /// <summary>The index of an estimated coefficient.</summary>
    internal int IndexOf(string coefficient) => PlaceOf(coefficient) is var index && index < Model.Width ? index : throw NoEstimate(index);

    /// <summary>The index among <see cref="FormulaNames"/>.</summary>
    internal int PlaceOf(string coefficient)
    {
        int index = TermNames.Find(FormulaNames, coefficient, "coefficient");
        if (index >= 0)
            return index;
        string[] instruments = [.. DropCauses.Keys];
        throw TermNames.Find(instruments, coefficient, "coefficient") is >= 0 and int dropped
            ? Dropped(instruments[dropped])
            : Guard.Invalid(
                $"There is no coefficient '{Guard.Shorten(coefficient)}'. Use one of {Guard.List(Model.Names, 30)}.{Sample.DroppedNote}"
            );
    }

    /// <summary>The refusal of a lost column, by its index among <see cref="FormulaNames"/>.</summary>
    internal InvalidInputException NoEstimate(int index) =>
        Estimability.Lost[index - Model.Width] is { IsSeparated: true } separated
            ? Guard.Invalid(
                $"'{separated.Name}' has no finite estimate: it differs from the other regressors only in rows whose outcome is perfectly predicted (separation). Leave it out of the hypothesis, merge its rows with those of another level, or fit a linear model.{Sample.DroppedNote}"
            )
            : Dropped(FormulaNames[index]);

    private InvalidInputException Dropped(string name) =>
        Guard.Invalid(
            $"'{name}' was dropped as {DropCauses[name]}, so it has no estimate. Remove whatever explains it, or use rows in which it varies.{Sample.DroppedNote}"
        );
}
