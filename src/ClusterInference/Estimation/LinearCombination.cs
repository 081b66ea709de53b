using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.Results;

namespace ClusterInference.Estimation;

/// <summary>A weighted sum of coefficients. Wherever one is expected, pass a coefficient's name, or text such as <c>college - 2*income</c>.</summary>
public sealed class LinearCombination
{
    private readonly (string Coefficient, double Weight)[] terms;

    /// <summary>Creates a combination, such as <c>new(("college", 1), ("income", -2))</c>.</summary>
    /// <param name="terms">Each coefficient's name and weight.</param>
    public LinearCombination(params IEnumerable<(string Coefficient, double Weight)> terms)
    {
        ArgumentNullException.ThrowIfNull(terms);
        this.terms = [.. terms];
        foreach ((string coefficient, double weight) in this.terms)
            Guard.Finite(weight, $"The weight of '{coefficient}'");
    }

    /// <summary>Creates a combination from the tuples that F# writes, such as <c>LinearCombination(("college", 1.0), ("income", -2.0))</c>.</summary>
    /// <param name="terms">Each coefficient's name and weight.</param>
    [OverloadResolutionPriority(-1)]
    public LinearCombination(params Tuple<string, double>[] terms)
        : this(terms.Select(term => term.ToValueTuple())) { }

    /// <summary>One coefficient alone, or a combination written out.</summary>
    /// <param name="coefficient">Its name, or text such as <c>college - 2*income</c> or <c>sum(lag(y, 1:4))</c>.</param>
    public static implicit operator LinearCombination(string coefficient) => new((coefficient, 1));

    /// <summary>The combination as text, such as <c>college - 2*income</c>, in any culture.</summary>
    public override string ToString() => Spell(name => name);

    /// <summary>Each named coefficient alone.</summary>
    internal static IEnumerable<LinearCombination> Each(IEnumerable<string> names) => names.Select(name => (LinearCombination)name);

    /// <summary>Itself, or for a pattern such as <c>C(k)[-*]</c>, each coefficient that it stands for.</summary>
    internal IEnumerable<LinearCombination> Expand(RegressionFit fit) =>
        Pattern(fit) is { } pattern && fit.Matching(pattern) is { Length: > 0 } names ? Each(names) : [this];

    /// <summary>A warning if it is a pattern that also stands for levels whose rows were all dropped as perfectly predicted.</summary>
    internal IEnumerable<InferenceWarning> SkippedLevels(RegressionFit fit)
    {
        string[] vanished = Pattern(fit) is { } pattern
            ? [.. TermNames.Matching(fit.FormulaNames, pattern).Except(fit.Matching(pattern))]
            : [];
        if (vanished.Length > 0)
            yield return InferenceWarning.Of(
                WarningKind.NotIdentified,
                $"'{Guard.Shorten(terms[0].Coefficient)}' also stands for {Guard.List(vanished, 6)}, which this test leaves out: the outcome is perfectly predicted there, so there is no finite estimate. To test such a level too, merge it with a neighbour, or fit a linear model."
            );
    }

    /// <summary>The combination in one fit, named with the coefficients as the fit spells them.</summary>
    internal Target Resolve(RegressionFit fit)
    {
        if (terms is [(string text, 1)] && !fit.Has(text) && CoefficientFunction.HasOperator(text))
            return Parse(fit, text);
        var contrast = new double[fit.FormulaNames.Length];
        foreach ((string coefficient, double weight) in terms)
            contrast[fit.PlaceOf(coefficient)] += weight;
        if (Array.TrueForAll(contrast, weight => weight == 0))
            throw Guard.Invalid($"The linear combination '{this}' is zero whatever the coefficients. Give at least one of them a weight.");
        return Target.Of(fit, Spell(name => fit.FormulaNames[fit.PlaceOf(name)]), contrast);
    }

    private string? Pattern(RegressionFit fit) => terms is [(string text, 1)] && !fit.Has(text) && !IsMultiple(fit, text) ? text : null;

    /// <summary>z*2 is twice z, even if a coefficient z2 would fit it as a pattern.</summary>
    private static bool IsMultiple(RegressionFit fit, string text) =>
        text.Split('*') is [string first, string second]
        && double.TryParse(
            fit.Has(first) ? second
                : fit.Has(second) ? first
                : "",
            CultureInfo.InvariantCulture,
            out _
        );

    private static Target Parse(RegressionFit fit, string text)
    {
        var function = new CoefficientFunction(fit, text);
        return function.IsCombination
            ? function.Combination
            : throw Guard.Invalid(
                $"There is no coefficient '{Guard.Shorten(text)}', and that is not a weighted sum of coefficients either. Put any constant in {Setting.Of(nameof(TestOptions.NullValue))}, or test another function of them with {Setting.Of("DeltaMethod")}. They are {Guard.List(fit.CoefficientNames, 30)}."
            );
    }

    private string Spell(Func<string, string> name)
    {
        var text = new StringBuilder();
        foreach ((int at, (string coefficient, double weight)) in terms.Index())
        {
            if (at > 0)
                text.Append(weight < 0 ? " - " : " + ");
            else if (weight < 0)
                text.Append('-');
            if (Math.Abs(weight) != 1)
                text.Append(CultureInfo.InvariantCulture, $"{Math.Abs(weight)}*");
            text.Append(name(coefficient));
        }

        return text.ToString();
    }
}
