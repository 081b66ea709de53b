using System.Globalization;
using ClusterInference.Guards;
using ClusterInference.Results;

namespace ClusterInference.Data.Formulas;

/// <summary>Finds the parts of a formula that are valid but do not mean what they seem to.</summary>
internal static class MisreadTerms
{
    public static IEnumerable<InferenceWarning> Of(Formula formula)
    {
        if (formula.IdleRemovals.Length > 0)
            yield return InferenceWarning.Of(
                WarningKind.MisreadTerm,
                $"The formula takes away {Guard.List(formula.IdleRemovals)}, which was never in the model. A minus sign removes a term: it is neither a range, as in Stata, nor a difference. List each column with '+', or write I(a - b)."
            );
        foreach (InferenceWarning warning in Chains(formula.Factors).Concat(Powers(formula.Factors)))
            yield return warning;

        IEnumerable<Expression> asNumbers = formula.Factors.Where(factor =>
            ReferenceEquals(factor, formula.Outcome) || !Evaluator.AsksForCategories(factor)
        );
        foreach (Expression factor in asNumbers.Where(factor => factor.Nodes.Any(node => node is Call { IsCategories: true })).Distinct())
            yield return InferenceWarning.Of(
                WarningKind.MisreadTerm,
                $"'{Guard.Shorten(factor.Text)}' is used as one number, so the C() in it makes no dummies. Put C() around a whole regressor, and multiply with ':'."
            );
    }

    public static bool IsNumber(string label) => double.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out _);

    /// <summary>Numbers are stored as text for the sake of a leading zero, and text without C() becomes dummies.</summary>
    public static IEnumerable<InferenceWarning> NumbersAsDummies(Expression factor, Partition? levels)
    {
        if (levels is null || Evaluator.AsksForCategories(factor) || !levels.Labels.All(IsNumber))
            yield break;
        string code = Guard.Shorten(factor.Code);
        yield return InferenceWarning.Of(
            WarningKind.MisreadTerm,
            $"'{Guard.Shorten(factor.Text)}' looks like numbers but is stored as text, such as '{Guard.Shorten(levels.Labels[0])}', so it became dummies for {levels.ClusterCount:N0} categories. Write C({code}) if that is meant, or I(1 * {code}) for one slope."
        );
    }

    public static IEnumerable<InferenceWarning> Chains(IEnumerable<Expression> expressions) =>
        from chain in expressions
            .SelectMany(factor => factor.Nodes)
            .Where(node => node is Call { IsChain: true })
            .DistinctBy(node => node.Code)
        select InferenceWarning.Of(
            WarningKind.MisreadTerm,
            $"'{Guard.Shorten(chain.Text)}' is not a range: it compares the 0 or 1 of its first comparison with the last value. Write a range as a < x & x < b."
        );

    /// <summary>Among the effects a^b stands for pairs of levels, so it is easily carried into C(), where it is arithmetic.</summary>
    private static IEnumerable<InferenceWarning> Powers(IEnumerable<Expression> factors) =>
        from factor in factors.DistinctBy(factor => factor.Code)
        where
            Evaluator.CategoriesIn(factor) is { Arguments: [Call { Function: "^" } power, ..] }
            && power.Arguments.All(side => side.Nodes.OfType<Variable>().Any())
        select InferenceWarning.Of(
            WarningKind.MisreadTerm,
            $"'{Guard.Shorten(factor.Text)}' raises one column to the power of another, so different pairs of their values can share a level. For a dummy for each pair, write C(a):C(b), or absorb a^b after '|'."
        );
}
