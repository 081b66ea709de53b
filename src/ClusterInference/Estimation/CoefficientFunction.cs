using System.Text.RegularExpressions;
using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Estimation;

/// <summary>A smooth function g of a fit's coefficients, written as text, with its value and exact gradient at the estimate.</summary>
internal sealed partial class CoefficientFunction
{
    private const string Example = "Write it like dem / (1 - sum(lag(y, 1:4))) or college - 2*income";

    private readonly RegressionFit fit;
    private readonly TokenReader tokens;
    private readonly Jet whole;

    // One for each regressor of the formula, with zero for a lost column.
    private readonly double[] coefficients;

    public CoefficientFunction(RegressionFit fit, string text)
    {
        (this.fit, Name) = (fit, text.Trim());
        if (TermNames.Factors(text, '=').Count() > 1)
            throw Guard.Invalid(
                $"'{Guard.Shorten(Name)}' is an equation. Write a = b as a - b, and give any constant as {Setting.Of(nameof(TestOptions.NullValue))}."
            );
        tokens = new TokenReader(text, "function of the coefficients", Example);
        coefficients = [.. fit.Model.Coefficients, .. new double[fit.Estimability.Lost.Length]];
        whole = At(new ExpressionParser(tokens, []) { OwnOperand = ReadCoefficients }.Whole());
        if (Array.TrueForAll(whole.Gradient, slope => slope == 0))
            throw Guard.Invalid(
                $"'{Guard.Shorten(Name)}' does not change with the coefficients at their estimates, so it has no standard error. Name a coefficient in it."
            );
    }

    public string Name { get; }

    /// <summary>Whether it is a weighted sum of coefficients, and nothing more.</summary>
    public bool IsCombination => whole is { IsLinear: true, AtZero: 0 };

    /// <summary>The contrast that the delta method tests: g(θ̂) + ∇g′(θ − θ̂).</summary>
    public Target Target => Linearized(Name, whole);

    /// <summary>The contrast, when the function is a combination.</summary>
    public Target Combination => Target.Of(fit, Name, whole.Gradient);

    /// <summary>The contrast of everything that it divides by, or takes a root or a logarithm of.</summary>
    public List<Target> Poles { get; } = [];

    /// <summary>Whether a text that names no coefficient may be a function of several.</summary>
    public static bool HasOperator(string text) => text.Any("+-*/^(=".Contains);

    private Target Linearized(string name, Jet jet) =>
        Target.Of(fit, name, jet.Gradient, jet.Value - Vectors.Dot(jet.Gradient, coefficients));

    /// <summary>A coefficient, whose name may itself hold brackets and operators, or the sum or mean of several.</summary>
    private Expression? ReadCoefficients()
    {
        int start = tokens.Position;
        if (tokens.Take(Term()) is not { } term)
            return null;
        string function = term.Split('(')[0];
        bool IsCall(params string[] names) => names.Contains(function) && term[^1] == ')' && !fit.Has(term);
        if (IsCall("exp", "log", "sqrt"))
        {
            tokens.Position = start;
            return null;
        }

        if (!IsCall("sum", "mean"))
            return new Variable(fit.FormulaNames[fit.PlaceOf(term.Trim('`'))]);
        IEnumerable<string> names = TermNames.Factors(term[(function.Length + 1)..^1], ',').SelectMany(pattern => Members(pattern.Trim()));
        return new Call(term, function, [.. names.Distinct().Select(name => new Variable(name))]);
    }

    /// <summary>A range whose end the model lacks would give a shorter sum or another mean than the one that was asked for.</summary>
    private string[] Members(string pattern)
    {
        string[] found = TermNames.Matching(fit.FormulaNames, pattern);
        string[] required =
            TermNames.InRange(pattern) is [_, ..] range ? [range[0], range[^1]]
            : found.Length == 0 ? [pattern]
            : [];
        return [.. required.Concat(found).Select(name => fit.FormulaNames[fit.PlaceOf(name)])];
    }

    private Jet At(Expression node)
    {
        Jet jet = node switch
        {
            Constant constant => new Jet(constant.Value, new double[coefficients.Length], true, constant.Value),
            Variable variable => Coefficient(fit.PlaceOf(variable.Name)),
            Call { Function: "I", Arguments: [var only] } => At(only),
            Call { Function: "sum" or "mean" } call => Sum(
                [.. call.Arguments.Select(At)],
                call.Function == "sum" ? 1 : 1.0 / call.Arguments.Length
            ),
            Call { Function: "exp" or "log" or "sqrt", Arguments: [var only] } call => Unary(call.Function, only, At(only)),
            Call { Function: "+" or "-" or "*" or "/" or "^", Arguments: [var left, var right] } call => Binary(
                call.Function,
                At(left),
                At(right),
                left,
                right
            ),
            _ => throw Guard.Invalid(
                $"'{Guard.Shorten(node.Text)}' is not a smooth function of coefficients. Use + - * / ^, exp, log, sqrt, sum and mean."
            ),
        };
        return double.IsFinite(jet.Value) && Vectors.AllFinite(jet.Gradient)
            ? jet
            : throw Guard.Invalid(
                $"'{Guard.Shorten(node.Text)}' or its derivative is undefined at the estimates, as with the log of a negative number. Test another function."
            );
    }

    private Jet Coefficient(int index) => new(coefficients[index], Vectors.Unit(coefficients.Length, index), true, 0);

    /// <summary>A curve is evaluated at its operand's value, so an operand with a lost column in it must be identified by itself.</summary>
    private void RequireValue(Expression node, Jet operand) => Linearized(node.Text, operand);

    private Jet Sum(Jet[] terms, double weight) =>
        new(
            weight * terms.Sum(term => term.Value),
            Vectors.Combine([.. terms.Select(term => term.Gradient)], Vectors.Filled(terms.Length, weight), coefficients.Length),
            true,
            0
        );

    private Jet Unary(string function, Expression operand, Jet x)
    {
        RequireValue(operand, x);
        if (function != "exp")
            AddPole(operand, x);
        double value = Functions.Unary(function)!(x.Value);
        double slope = function switch
        {
            "exp" => value,
            "log" => 1 / x.Value,
            _ => 0.5 / value,
        };
        return new Jet(value, x.IsConstant ? x.Gradient : Vectors.Scaled(x.Gradient, slope), x.IsConstant, value);
    }

    /// <summary>The chain rule: ∇f(a, b) = f_a ∇a + f_b ∇b.</summary>
    private Jet Binary(string symbol, Jet a, Jet b, Expression left, Expression right)
    {
        if (symbol == "/")
            AddPole(right, b);
        if (symbol == "^" && !(b.IsConstant && b.Value >= 0 && double.IsInteger(b.Value)))
            AddPole(left, a);
        Func<double, double, double> function = Functions.Binary(symbol)!;
        double value = function(a.Value, b.Value);
        (double byA, double byB, bool keepsLinear) = symbol switch
        {
            "+" => (1, 1, true),
            "-" => (1, -1, true),
            "*" => (b.Value, a.Value, a.IsConstant || b.IsConstant),
            "/" => (1 / b.Value, -value / b.Value, b.IsConstant),
            _ => (b.Value * Math.Pow(a.Value, b.Value - 1), b.IsConstant ? 0 : value * Math.Log(a.Value), a.IsConstant && b.IsConstant),
        };
        if (!keepsLinear)
        {
            RequireValue(left, a);
            RequireValue(right, b);
        }

        return new Jet(
            value,
            Vectors.Combine([a.Gradient, b.Gradient], [byA, byB], a.Gradient.Length),
            keepsLinear && a.IsLinear && b.IsLinear,
            function(a.AtZero, b.AtZero)
        );
    }

    private void AddPole(Expression node, Jet jet)
    {
        if (!jet.IsConstant)
            Poles.Add(Linearized(node.Text, jet));
    }

    // A name in backticks, the intercept, or a product of names that each may have arguments and a level.
    [GeneratedRegex(
        @"\G(`[^`]+`|\(Intercept\)|(?:(?::|\G)[\p{L}_][\p{L}\p{M}\p{N}_.]*(?:\((?>[^()]+|\((?<open>)|\)(?<-open>))*?(?(open)(?!))\))?(?:\[[^\]]*\])?)+)"
    )]
    private static partial Regex Term();

    /// <summary>A value with its gradient.</summary>
    /// <param name="Value">At the estimate.</param>
    /// <param name="Gradient">There, by coefficient.</param>
    /// <param name="IsLinear">Whether the gradient is the same everywhere.</param>
    /// <param name="AtZero">If it is, the value where all coefficients are zero.</param>
    private sealed record Jet(double Value, double[] Gradient, bool IsLinear, double AtZero)
    {
        public bool IsConstant => IsLinear && Array.TrueForAll(Gradient, slope => slope == 0);
    }
}
