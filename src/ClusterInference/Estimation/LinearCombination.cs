using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using ClusterInference.Guards;

namespace ClusterInference.Estimation;

/// <summary>A weighted sum of coefficients. Pass a coefficient's name wherever one is expected to mean that coefficient alone.</summary>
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

    /// <summary>One coefficient alone.</summary>
    /// <param name="coefficient">Its name.</param>
    public static implicit operator LinearCombination(string coefficient) => new((coefficient, 1));

    /// <summary>The combination as text, such as <c>college - 2*income</c>, in any culture.</summary>
    public override string ToString() => Spell(name => name);

    /// <summary>Each named coefficient alone.</summary>
    internal static IEnumerable<LinearCombination> Each(IEnumerable<string> names) => names.Select(name => (LinearCombination)name);

    /// <summary>The combination in one fit, named with the coefficients as the fit spells them.</summary>
    internal Target Resolve(RegressionFit fit)
    {
        var contrast = new double[fit.Model.Width];
        foreach ((string coefficient, double weight) in terms)
            contrast[fit.IndexOf(coefficient)] += weight;
        if (Array.TrueForAll(contrast, weight => weight == 0))
            throw Guard.Invalid($"The linear combination '{this}' is zero whatever the coefficients. Give at least one of them a weight.");
        return new Target(fit, fit.Model, Spell(name => fit.Model.Names[fit.IndexOf(name)]), contrast);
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
