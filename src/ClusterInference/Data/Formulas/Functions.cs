using ClusterInference.Guards;
using ClusterInference.Numerics;

namespace ClusterInference.Data.Formulas;

/// <summary>
/// The functions that work row by row. NaN is missing, and infinity is undefined, as log(0) is. Each passes both on, unless the
/// answer is the same whatever they stand for.
/// </summary>
internal static class Functions
{
    public const double Undefined = double.PositiveInfinity;

    public const string Known =
        "log, log10, log2, log1p, exp, sqrt, abs, asinh, floor, round, scale, finite, I or C with one argument; min or max with two; or lag, lead, diff, missing, inlist or ifelse";

    public static Func<double, double>? Unary(string name) =>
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
            "floor" => Math.Floor,
            "round" => x => Math.Round(x, MidpointRounding.AwayFromZero),
            _ => null,
        };

    public static Func<double, double, double>? Binary(string symbol) =>
        symbol switch
        {
            "+" => (a, b) => a + b,
            "-" => (a, b) => a - b,
            "*" => (a, b) => a * b,
            "/" => (a, b) => a / b,
            "^" => Math.Pow,
            "min" or "pmin" => Math.Min,
            "max" or "pmax" => Math.Max,
            "<" => (a, b) => a < b ? 1 : 0,
            "<=" => (a, b) => a <= b ? 1 : 0,
            ">" => (a, b) => a > b ? 1 : 0,
            ">=" => (a, b) => a >= b ? 1 : 0,
            "==" => (a, b) => a == b ? 1 : 0,
            "!=" => (a, b) => a != b ? 1 : 0,
            _ => null,
        };

    public static double[] Apply(double[] a, double[] b, Func<double, double, double> function)
    {
        var result = new double[a.Length];
        for (int i = 0; i < result.Length; i++)
        {
            double value = function(a[i], b[i]);
            result[i] =
                double.IsNaN(a[i]) || double.IsNaN(b[i]) ? double.NaN
                : double.IsFinite(a[i]) && double.IsFinite(b[i]) && double.IsFinite(value) ? value
                : Undefined;
        }

        return result;
    }

    /// <summary>"And" is false as soon as either side is, and "or" true, even if the other side is missing or undefined.</summary>
    /// <param name="a">Zeros and ones.</param>
    /// <param name="b">The same.</param>
    /// <param name="decisive">0 for "and", 1 for "or".</param>
    public static double[] Connect(double[] a, double[] b, double decisive)
    {
        double[] result = Apply(a, b, (_, _) => 1 - decisive);
        for (int i = 0; i < result.Length; i++)
            result[i] = a[i] == decisive || b[i] == decisive ? decisive : result[i];
        return result;
    }

    /// <summary>(x − mean) / sd, with the mean and the standard deviation (over n − 1) of some rows' finite values.</summary>
    /// <param name="values">x.</param>
    /// <param name="rows">The rows, or null for all.</param>
    /// <param name="name">The call, for a message.</param>
    public static double[] Scale(double[] values, int[]? rows, string name)
    {
        double[] basis = Array.FindAll(Vectors.Gather(values, rows), double.IsFinite);
        if (basis.Length == 0)
            return values;
        if (basis.Min() == basis.Max())
            throw Guard.Invalid(
                $"'{Guard.Shorten(name)}' cannot be computed, because its argument is {basis[0]} in every row in use. Remove it, or use rows in which it varies."
            );
        double mean = basis.Average(),
            spread = Math.Sqrt(basis.Sum(value => (value - mean) * (value - mean)) / (basis.Length - 1));
        return Apply(values, values, (value, _) => (value - mean) / spread);
    }
}
