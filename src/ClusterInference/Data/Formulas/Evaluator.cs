using System.Diagnostics;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Threading;

namespace ClusterInference.Data.Formulas;

/// <summary>
/// Computes expressions on every row of a table. A missing input gives NaN, and its row is dropped. An undefined result, such as
/// log(0), gives infinity, which is an error if the row is fitted: dropping it would change the sample unseen.
/// </summary>
/// <param name="data">The table.</param>
/// <param name="outcome">The outcome, whose rows settle the length of a period when stray dates leave it in doubt; or null.</param>
internal sealed class Evaluator(Dataset data, Expression? outcome)
{
    private readonly Dictionary<Expression, Column> known = new(ReferenceEqualityComparer.Instance);
    private readonly List<InferenceWarning> warnings = [];
    private int[]? rowsInUse;
    private bool hasScaled;

    // Once a lag has needed it: the table's own panel, or else the evaluator of the table that this one was filtered from.
    private DeclaredPanel? panel;
    private Evaluator? unfiltered;

    /// <summary>Every row's time as the lags counted it; null if there were none.</summary>
    public TimeAxis? Time => panel?.Time ?? unfiltered?.Time?.On(data[data.TimeColumn!], data.Unfiltered!.Rows);

    private DeclaredPanel? Panel => panel ?? unfiltered?.Panel;

    /// <summary>Whether an expression is C(), or only moves or brackets one.</summary>
    public static bool AsksForCategories(Expression expression) => CategoriesIn(expression) is not null;

    /// <summary>That C(), or null.</summary>
    public static Call? CategoriesIn(Expression expression) =>
        expression switch
        {
            Call { IsCategories: true } call => call,
            Call call when call.IsShift || call.Function == "I" => CategoriesIn(call.Arguments[0]),
            _ => null,
        };

    public static InvalidInputException Unknown(Call call) =>
        call.Function == "offset"
            ? Guard.Invalid(
                $"'{Guard.Shorten(call.Text)}' is out of place. Write an offset as a term of its own among the regressors, with one argument, as in y ~ x + offset(log(exposure))."
            )
            : Guard.Invalid($"'{Guard.Shorten(call.Text)}' is not a known function with the right arguments. Use {Functions.Known}.");

    /// <summary>Doubts about some expressions that have been evaluated: their comparisons, and the period of their lags.</summary>
    public InferenceWarning[] Warnings(IEnumerable<Expression> evaluated)
    {
        IEnumerable<Call> shifts = evaluated.SelectMany(factor => factor.Nodes).OfType<Call>().Where(call => call.IsShift && call.Lag != 0);
        return
        [
            .. warnings.Concat(unfiltered?.Warnings([]) ?? []).Distinct(),
            .. shifts.MinBy(call => Math.Abs(call.Lag)) is { } shortest ? Panel!.Warnings(shortest) : [],
        ];
    }

    /// <summary>Sets the rows that count: scale() takes their mean and standard deviation, and conditions are checked on them. Null for all.</summary>
    public void UseRows(int[]? rows)
    {
        rowsInUse = rows;
        unfiltered?.UseRows(Vectors.Gather(data.Unfiltered!.Rows, rows));
        if (hasScaled)
            known.Clear();
    }

    public Column Evaluate(Expression expression)
    {
        if (!known.TryGetValue(expression, out Column? column))
            known[expression] = column = Compute(expression);
        return column;
    }

    public bool IsCategorical(Expression expression)
    {
        if (AsksForCategories(expression))
            return true;
        Column column = Evaluate(expression);
        return column.NumberFault is { } fault ? throw new InvalidInputException(fault) : column.Kind == ColumnKind.Text;
    }

    /// <summary>A condition's zeros and ones. Any other number is refused, since year == 1985 | 1986 would hold in every row.</summary>
    public double[] Truth(Expression condition)
    {
        double[] values = Compute(condition).AsNumbers();
        static bool IsOther(double value) => double.IsFinite(value) && value is not (0 or 1);
        foreach (int row in (rowsInUse ?? Enumerable.Range(0, values.Length)).Where(row => IsOther(values[row])))
            throw Guard.Invalid(
                $"'{Guard.Shorten(condition.Text)}' is used as a condition, but is {values[row]} in row {data.RowNumber(row)}. Write a comparison, such as x > 0, on each side of & and |."
            );
        return Array.ConvertAll(values, value => IsOther(value) ? Functions.Undefined : value);
    }

    private static Column Numbers(double[] values) => new("value", ColumnKind.Number, values, null);

    private Column Compute(Expression expression)
    {
        Work.CheckCancelled();
        return expression switch
        {
            Variable variable => data[variable.Name],
            Constant constant => Numbers(Vectors.Filled(data.RowCount, constant.Value)),
            Literal literal => Column.Text(literal.Code, Enumerable.Repeat(literal.Value, data.RowCount)),
            Call { IsShift: true } call => Shift(call),
            Call { Arguments: [var only] } when AsksForCategories(expression) => Compute(only),
            Call { Function: "ifelse", Arguments: [var condition, var yes, var no] } => Choose(Truth(condition), yes, no),
            Call call => Arithmetic(call) ?? Numbers(Condition(call)),
            _ => throw new UnreachableException(),
        };
    }

    private double[] Condition(Call call) =>
        call switch
        {
            { IsComparison: true, Arguments: [var left, var right] } => Compare(call.Function, left, right),
            { Function: "&" or "|", Arguments: [var left, var right] } => Functions.Connect(
                Truth(left),
                Truth(right),
                call.Function == "|" ? 1 : 0
            ),
            { Function: "!", Arguments: [var only] } => Map(Truth(only), value => 1 - value),
            { Function: "missing" or "is.na" } => Missing([.. call.Arguments.Select(Compute)]),
            { Function: "finite" or "is.finite", Arguments: [var only] } => Array.ConvertAll(Compute(only).AsNumbers(), value =>
                double.IsFinite(value) ? 1.0 : 0
            ),
            { Function: "inlist", Arguments: [var value, _, ..] } => call
                .Arguments.Skip(1)
                .Select(item => Compare("==", value, item))
                .Aggregate((a, b) => Functions.Connect(a, b, 1)),
            _ => throw Unknown(call),
        };

    /// <summary>A function of numbers that gives numbers; null for any other call.</summary>
    private Column? Arithmetic(Call call) =>
        call switch
        {
            { IsComparison: true } => null,
            { Function: "scale", Arguments: [var only] } => Numbers(Scale(only, call)),
            { Function: "I", Arguments: [var only] } => Plain(Compute(only)),

            // A step would turn the last bit of a single-precision number into a whole unit.
            { Function: "floor" or "round", Arguments: [var only] } => Numbers(
                Map(Compute(only).AsWritten(), Functions.Unary(call.Function)!)
            ),
            { Arguments: [var only] } when Functions.Unary(call.Function) is { } function => Derived([Compute(only)], values =>
                Map(values[0], function)
            ),
            { Arguments: [var left, var right] } when Functions.Binary(call.Function) is { } function => Derived(
                [Compute(left), Compute(right)],
                values => Functions.Apply(values[0], values[1], function)
            ),
            _ => null,
        };

    /// <summary>Computes on the stored numbers, which fits use, and on demand on the decimals that coarse ones stand for.</summary>
    private static Column Derived(Column[] operands, Func<double[][], double[]> compute)
    {
        double[] stored = compute(Array.ConvertAll(operands, operand => operand.AsNumbers()));
        double[] FromDecimals()
        {
            // Which rows are missing or undefined must not depend on the use.
            double[] written = compute(Array.ConvertAll(operands, operand => operand.AsWritten()));
            return [.. written.Zip(stored, (value, own) => double.IsFinite(value) && double.IsFinite(own) ? value : own)];
        }

        return new Column("value", ColumnKind.Number, stored, null)
        {
            FromDecimals = Array.Exists(operands, operand => operand.IsCoarse) ? new(FromDecimals) : null,
        };
    }

    /// <summary>The same values as bare numbers, at their own precision.</summary>
    private static Column Plain(Column column) => Like(column, Map(column.AsNumbers(), value => value));

    private static Column Like(Column column, double[] values) =>
        new("value", ColumnKind.Number, values, null) { Precision = column.Precision, FromDecimals = column.FromDecimals };

    private static double[] Map(double[] values, Func<double, double> function) =>
        Functions.Apply(values, values, (value, _) => function(value));

    private double[] Missing(Column[] columns) =>
        [.. Enumerable.Range(0, data.RowCount).Select(row => Array.Exists(columns, column => column.IsMissing(row)) ? 1.0 : 0)];

    private double[] Scale(Expression operand, Call call)
    {
        hasScaled = true;
        return Functions.Scale(Compute(operand).AsNumbers(), rowsInUse, call.Text);
    }

    private double[] Compare(string symbol, Expression left, Expression right)
    {
        if (right is Constant { Value: double.NaN })
            throw Guard.Invalid($"A comparison with NA is always missing. Write missing({left.Code}) or !missing({left.Code}).");
        Column values = Compute(left);

        // A shell strips quotes, which turns a value into what looks like a column.
        if (values.Kind == ColumnKind.Text && right is Variable word && !data.KnownNames.Contains(word.Name))
            throw Guard.Invalid(
                $"There is no column {ColumnName.Of(word.Name)}. To compare with that text, put it in quotes: {left.Code} {symbol} \"{Guard.Shorten(word.Name)}\"."
            );
        return new Comparison(warnings).Of(symbol, (left, values), (right, Compute(right)));
    }

    private Column Choose(double[] condition, Expression ifTrue, Expression ifFalse)
    {
        (Column yes, Column no) = (Compute(ifTrue), Compute(ifFalse));
        IEnumerable<int> rows = Enumerable.Range(0, condition.Length);
        if (yes.Kind == ColumnKind.Text && no.Kind == ColumnKind.Text)
            return Column.Text(
                "value",
                rows.Select(row => double.IsFinite(condition[row]) ? (condition[row] == 1 ? yes : no).TextAt(row) : null)
            );
        if (yes.HasLabels && no.HasLabels && new LabelPairing(yes, no).Conflict is { } conflict)
            warnings.Add(
                InferenceWarning.Of(
                    WarningKind.MisreadTerm,
                    $"ifelse() mixes the codes of '{Guard.Shorten(ifTrue.Text)}' and '{Guard.Shorten(ifFalse.Text)}', which mean different things: {conflict}. Give both the same value labels in the file, or store them as text."
                )
            );
        double Pick(double[][] branches, int row) =>
            condition[row] switch
            {
                1 => branches[0][row],
                0 => branches[1][row],
                var unknown => unknown,
            };
        return Derived([yes, no], branches => [.. rows.Select(row => Pick(branches, row))]);
    }

    private Column Shift(Call call)
    {
        if (call.Arguments is not ([_] or [_, Constant]) || call.Lag % 1 != 0)
            throw Guard.Invalid(
                $"'{Guard.Shorten(call.Text)}' needs a whole number of periods, zero or more. Write it like lag(y, 1) or lead(y, 2)."
            );
        FindPanel(call);
        if (unfiltered is not null)
        {
            Column whole = unfiltered.Shift(call);
            hasScaled |= unfiltered.hasScaled;
            return whole.Take(data.Unfiltered!.Rows);
        }

        int[] source = panel!.Rows.RowsAt(-call.Lag);
        Column column = Compute(call.Arguments[0]);
        return
            AsksForCategories(call)
            || column is { Kind: ColumnKind.Text, NumberFault: null } or { Kind: ColumnKind.Number, HasLabels: true }
            ? column.TakeOrMissing(source)
            : Like(column, column.AsNumbers()).TakeOrMissing(source);
    }

    /// <summary>Lags reach into the rows that a filter took out, unless the table is a panel only without those.</summary>
    private void FindPanel(Call call)
    {
        if (panel is not null || unfiltered is not null)
            return;
        if (data is { Unfiltered: { } whole, UnitColumn: not null })
        {
            try
            {
                var outer = new Evaluator(whole.Table, outcome);
                outer.FindPanel(call);
                outer.UseRows(Vectors.Gather(whole.Rows, rowsInUse));
                unfiltered = outer;
                return;
            }
            catch (InvalidInputException)
            {
                warnings.Add(
                    InferenceWarning.Of(
                        WarningKind.MisreadTerm,
                        $"Without the filter '{Guard.Shorten(whole.Condition)}' the table is not a panel with one row for each unit and period, so lags read only the rows that it keeps. If it also cuts periods, do that in a second filter."
                    )
                );
            }
        }

        panel = new DeclaredPanel(data, call.Text, outcome?.Nodes.OfType<Variable>().Select(variable => data[variable.Name]) ?? []);
    }
}
