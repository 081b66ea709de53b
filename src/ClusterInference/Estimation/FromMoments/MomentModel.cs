using ClusterInference.Data.Formulas;
using ClusterInference.Guards;

namespace ClusterInference.Estimation.FromMoments;

/// <summary>What some moments are the moments of.</summary>
/// <param name="Text">The formula as given.</param>
/// <param name="Formula">The formula.</param>
/// <param name="Columns">Its columns.</param>
/// <param name="Weights">The name of the weights, or null.</param>
internal sealed record MomentModel(string Text, Formula Formula, TermExpansion Columns, string? Weights)
{
    /// <summary>The most clusters times variables squared. The fit holds about five copies of that many numbers.</summary>
    public const long MostEntries = 50_000_000;

    /// <summary>The variables that have moments: every column but the intercept, with the outcome first.</summary>
    public TermColumn[] Variables { get; } = Array.FindAll(Columns.All, column => column.Parts.Length > 0);

    /// <summary>Every level of every category among the terms, omitted ones too, as a dummy would be named.</summary>
    public IReadOnlyList<string> Categories => Columns.LevelNames;

    /// <summary>Whether the caller computed the sums, so that the formula can make no dummies.</summary>
    public bool IsOfOwnSums { get; init; }

    public bool Absorbs => Formula.Effects.Count > 0;

    public string EffectName => string.Join('^', Formula.Effects[0].Select(Formula.Naming()));

    /// <summary>Refuses what no cluster's moments can give.</summary>
    public static void CheckFormula(Formula formula)
    {
        if (formula.Effects.Count > 1 || formula.Slopes.Count > 0)
            throw Guard.Invalid(
                $"A fit from moments can absorb one effect, without slopes, whose levels each lie in one cluster. Write any other among the regressors, as C(year)."
            );
    }

    /// <param name="groups">The clusters, or levels, that have moments of their own.</param>
    /// <param name="variables">The variables.</param>
    public static void CheckSize(long groups, double variables)
    {
        if (groups * variables * variables > MostEntries)
            throw Guard.Invalid(
                $"The moments of {variables:N0} variables in {groups:N0} groups are too many: the limit is {MostEntries:N0} for the groups times the variables squared. Use fewer regressors, or larger clusters."
            );
    }

    public InvalidInputException NotNested(string clusterColumn)
    {
        string asDummies = IsOfOwnSums
            ? "sum each of its dummies as a variable of its own"
            : $"write it among the regressors as {Formula.SpellAsDummies(Formula.Effects[0])}";
        return Guard.Invalid(
            $"Some levels of '{EffectName}' lie in several clusters of {ColumnName.Of(clusterColumn)}, so the clusters' moments cannot absorb it. If it has few levels, {asDummies}, and otherwise cluster by something that holds them whole, or fit on the rows in memory."
        );
    }
}
