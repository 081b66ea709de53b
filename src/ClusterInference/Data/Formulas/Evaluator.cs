using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Data.Formulas;

/// <summary>
/// Computes a formula's expressions on every row of a table. A missing input gives NaN, and its row is dropped. An undefined
/// result, such as log(0), gives infinity, which is an error if the row is fitted: dropping it would change the sample unseen.
/// </summary>
/// <param name="data">The table.</param>
/// <param name="outcome">The outcome, whose rows settle the length of a period when stray dates leave it in doubt.</param>
internal sealed class Evaluator(Dataset data, Expression outcome)
{
    private readonly Dictionary<Expression, Column> known = new(ReferenceEqualityComparer.Instance);

    /// <summary>The panel, once a lag or lead has needed it.</summary>
    public PanelIndex? Panel { get; private set; }

    /// <summary>Whether an expression is C(), or only moves or brackets one.</summary>
    public static bool AsksForCategories(Expression expression) =>
        expression is Call call && (call.IsCategories || ((call.IsShift || call.Function == "I") && AsksForCategories(call.Arguments[0])));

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

    private static Func<double, double>? Unary(string name) =>
        name switch
        {
            "I" => x => x,
            "log" or "ln" => Math.Log,
            "log10" => Math.Log10,
            "log2" => Math.Log2,
            "log1p" => x => 1 + x == 1 ? x : Math.Log(1 + x) * (x / (1 + x - 1)),
            "exp" => Math.Exp,
            "sqrt" => Math.Sqrt,
            "abs" => Math.Abs,
            "asinh" => Math.Asinh,
            _ => null,
        };

    private static Func<double, double, double>? Binary(string symbol) =>
        symbol switch
        {
            "+" => (a, b) => a + b,
            "-" => (a, b) => a - b,
            "*" => (a, b) => a * b,
            "/" => (a, b) => a / b,
            "^" => Math.Pow,
            "<" => (a, b) => a < b ? 1 : 0,
            "<=" => (a, b) => a <= b ? 1 : 0,
            ">" => (a, b) => a > b ? 1 : 0,
            ">=" => (a, b) => a >= b ? 1 : 0,
            "==" => (a, b) => a == b ? 1 : 0,
            "!=" => (a, b) => a != b ? 1 : 0,
            _ => null,
        };

    private static Column Numbers(double[] values) => new("value", ColumnKind.Number, values, null);

    private Column Compute(Expression expression)
    {
        Work.CheckCancelled();
        return expression switch
        {
            Variable variable => data[variable.Name],
            Constant constant => Numbers(Vectors.Filled(data.RowCount, constant.Value)),
            Call { IsShift: true } call => Shift(call),
            Call { Arguments: [var only] } when AsksForCategories(expression) => Compute(only),
            Call { Arguments: [var only] } call when Unary(call.Function) is { } function => Apply(only, null, (a, _) => function(a)),
            Call { Arguments: [var left, var right] } call when Binary(call.Function) is { } function => Apply(left, right, function),
            Call { Function: "offset" } => throw Guard.Invalid(
                $"'{Guard.Shorten(expression.Text)}' is out of place. Write an offset as a term of its own among the regressors, with one argument, as in y ~ x + offset(log(exposure))."
            ),
            _ => throw Guard.Invalid(
                $"The formula's '{Guard.Shorten(expression.Text)}' is not a known function with the right arguments. Use log, log10, log2, log1p, exp, sqrt, abs, asinh, I or C with one argument, or lag or lead."
            ),
        };
    }

    private Column Apply(Expression left, Expression? right, Func<double, double, double> function)
    {
        double[] a = Compute(left).AsNumbers(),
            b = right is null ? a : Compute(right).AsNumbers();
        var result = new double[a.Length];
        for (int i = 0; i < result.Length; i++)
        {
            double value = function(a[i], b[i]);
            result[i] =
                double.IsNaN(a[i]) || double.IsNaN(b[i]) ? double.NaN
                : double.IsFinite(a[i]) && double.IsFinite(b[i]) && double.IsFinite(value) ? value
                : double.PositiveInfinity;
        }

        return Numbers(result);
    }

    private Column Shift(Call call)
    {
        if (call.Arguments is not ([_] or [_, Constant]) || call.Lag % 1 != 0)
            throw Guard.Invalid(
                $"'{Guard.Shorten(call.Text)}' needs a whole number of periods, zero or more. Write it like lag(y, 1) or lead(y, 2)."
            );
        Panel ??= new PanelIndex(data, call.Text, outcome.Nodes.OfType<Variable>().Select(variable => data[variable.Name]));
        int[] source = Panel.RowsAt(-call.Lag);
        Column column = Compute(call.Arguments[0]);
        return AsksForCategories(call) || column is { Kind: ColumnKind.Text, NumberFault: null }
            ? column.TakeOrMissing(source)
            : Numbers(column.AsNumbers()).TakeOrMissing(source);
    }
}
