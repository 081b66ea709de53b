using ClusterInference.Data;
using static ClusterInference.Database.SqlText;

namespace ClusterInference.Database;

/// <summary>
/// The formula's functions of numbers, in SQL. Outside its domain each is NULL, because an engine would fail there even in a row that
/// the fit drops. NULLIF and COALESCE are avoided, since PostgreSQL would not hand them to its shards.
/// </summary>
internal static class SqlFunctions
{
    public static string? Unary(string name, string x) =>
        name switch
        {
            "log" or "ln" => Only($"{x} > 0", $"LN({x})"),
            "log10" => Only($"{x} > 0", $"LOG10({x})"),
            "log2" => Only($"{x} > 0", Log2(x)),

            // The quotient undoes the rounding of 1 + x.
            "log1p" => $"CASE WHEN 1 + {x} = 1 THEN {x} WHEN {x} > -1 THEN LN(1 + {x}) * ({x} / (1 + {x} - 1)) END",

            // PostgreSQL fails where the result is too small for a double, as well as where it is too large.
            "exp" => $"CASE WHEN {x} < -700 THEN {Number(0)} WHEN {x} <= {Number(Math.Log(double.MaxValue))} THEN EXP({x}) END",
            "sqrt" => Only($"{x} >= 0", $"SQRT({x})"),
            "abs" => $"ABS({x})",
            "asinh" => $"ASINH({x})",
            "floor" => $"FLOOR({x})",

            // The engines round a half in different directions.
            "round" => $"(SIGN({x}) * (FLOOR(ABS({x})) + {Indicator($"2 * (ABS({x}) - FLOOR(ABS({x}))) >= 1")}))",
            _ => null,
        };

    /// <summary>LEAST and GREATEST would pass over a NULL.</summary>
    public static string? Binary(string symbol, string a, string b) =>
        symbol switch
        {
            "+" or "-" or "*" => $"({a} {symbol} {b})",
            "/" => Only($"{b} <> 0", $"{a} / {b}"),
            "^" => Only($"{a} > 0 OR ({a} = 0 AND {b} >= 0) OR ({a} < 0 AND {b} = FLOOR({b}))", $"POWER({a}, {b})"),
            "min" or "pmin" => $"CASE WHEN {a} <= {b} THEN {a} WHEN {a} > {b} THEN {b} END",
            "max" or "pmax" => $"CASE WHEN {a} >= {b} THEN {a} WHEN {a} < {b} THEN {b} END",
            _ => null,
        };

    /// <summary>The condition that a number is whole, and small enough to be exact.</summary>
    public static string IsWhole(string x) => $"({x} = FLOOR({x}) AND ABS({x}) < {Number(Column.FirstInexactWhole)})";

    /// <summary>As <see cref="Precisions.Round"/>. PostgreSQL fails on a cast from outside the type's range.</summary>
    public static string RoundToSingle(string x)
    {
        string single = AsDouble($"CAST({x} AS REAL)"),
            isOutside = $"ABS({x}) NOT BETWEEN {Number(float.Epsilon)} AND {Number(float.MaxValue)}";
        return $"CASE WHEN {isOutside} THEN {x} WHEN {IsWhole(single)} THEN {x} ELSE {single} END";
    }

    /// <summary>PostgreSQL has no such function of a double. A quotient of logs can miss a power of two, which floor() would show.</summary>
    private static string Log2(string x)
    {
        string quotient = $"(LN({x}) / {Number(Math.Log(2))})";
        return $"CASE WHEN POWER({Number(2)}, ROUND({quotient})) = {x} THEN ROUND({quotient}) ELSE {quotient} END";
    }
}
