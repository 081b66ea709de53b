using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Guards;
using ClusterInference.Numerics;

namespace ClusterInference.Estimation;

/// <summary>
/// Finds a change of the formula that identifies a tangle's coefficients. Its q lost columns give q directions in which the
/// coefficients can move unseen. Leaving out q columns stops all such moves when those columns' parts in them are independent.
/// </summary>
internal sealed class IdentifyingRemedy
{
    // More reference levels than this are no formula that anyone would write.
    private const int MostReferences = 4;

    // A column's part in the directions is scaled to length 1, and counts as new when the earlier parts leave this much of it.
    private const double Independent = 1e-6;

    private readonly Tangle tangle;

    // Each column of the tangle, with how far its coefficient moves in each of the q directions.
    private readonly (NamedVector Column, double[] Moves)[] columns;

    public IdentifyingRemedy(Tangle tangle)
    {
        this.tangle = tangle;
        LostColumn[] lost = tangle.Lost;
        NamedVector[] regressors = tangle.Model.Terms.Regressors;
        columns =
        [
            .. tangle.Affected.Select(j => (regressors[j], Array.ConvertAll(lost, column => -column.Mix[j] / column.Length))),
            .. lost.Select((column, at) => (column.Column, Vectors.Unit(lost.Length, at))),
        ];
    }

    private int Needed => tangle.Lost.Length;

    private IEnumerable<Lineage> TangledTerms => columns.Select(part => part.Column.Lineage).Distinct();

    public string Sentence() => OtherReference() ?? RemovedTerm() ?? FurtherReferences() ?? General();

    private static string Spell(Lineage term) => Formula.Spell(term.Factors);

    /// <summary>When the level that the others are compared with is perfectly predicted, another must take its place.</summary>
    private string? OtherReference() =>
        tangle.Lost is [{ IsSeparated: true, Column.Dummies: [{ References: [string old] } dummy] }, ..]
        && tangle.Lost.All(column => column.Column.Dummies.Any(own => own.Factor == dummy.Factor && own.Level == dummy.Level))
        && tangle
            .Model.Terms.Regressors.SelectMany(column => column.Dummies)
            .Any(own => own.Factor == dummy.Factor && !own.References.Contains(old))
            ? $"The reference level '{Guard.Shorten(old)}' is perfectly predicted, so choose another, as in {dummy.SpellWith([dummy.Level])}."
            : null;

    /// <summary>A term that has just the q columns. The last one is tried first, because it is the one that the fit dropped.</summary>
    private string? RemovedTerm()
    {
        foreach (Lineage term in TangledTerms.Reverse())
        {
            bool isWhole = tangle.Model.Terms.Regressors.Count(column => column.Lineage == term) == Kept(term);
            if (!isWhole || Members(term).Length != Needed || Pivots(term).Length != Needed)
                continue;
            string name = term == Lineage.None ? "the intercept by starting the regressors with '0 +'" : $"'{Guard.Shorten(Spell(term))}'";
            return $"Remove {name}, and read the other coefficients as including its effect.";
        }

        return null;
    }

    /// <summary>A term with one category, which no other term has, of which q more levels can go without a dummy.</summary>
    private string? FurtherReferences()
    {
        // A category with a reference of the user's own choosing is the one that the study is about.
        bool IsChosen(Lineage term) => term.Factors.Any(factor => Evaluator.CategoriesIn(factor) is { References.Length: > 0 });
        foreach (Lineage term in TangledTerms.OrderByDescending(IsChosen))
        {
            if (Needed > MostReferences || Members(term)[0].Column.Dummies is not [Dummy first] || IsInOtherTerm(first.Factor, term))
                continue;
            NamedVector[] pivots = Pivots(term);
            if (pivots.Length < Needed)
                continue;
            string spelled = first.SpellWith([.. first.References, .. pivots.Select(column => column.Dummies[0].Level)]);
            string levels = Needed == 1 ? "level" : "levels";
            return first.References.Length == 0
                ? $"Name the reference {levels} yourself, as in {spelled}."
                : $"Name the further {levels} whose effect you take to be zero, as in {spelled}."
                    + (IsChosen(term) ? " In an event study, units that are never treated also identify them." : "");
        }

        return null;
    }

    private string General() =>
        $"Test only differences in which that choice cancels, or simplify {Guard.List(TangledTerms.Where(term => term != Lineage.None).Select(Spell), 4)}: remove a term, or merge levels until every cell has rows that inform it.";

    private bool IsInOtherTerm(Expression factor, Lineage term) =>
        tangle.Model.Terms.Regressors.Any(column =>
            column.Lineage != term && column.Dummies.Any(dummy => dummy.Factor.Code == factor.Code)
        );

    private int Kept(Lineage term) => columns[..tangle.Affected.Length].Count(part => part.Column.Lineage == term);

    private (NamedVector Column, double[] Moves)[] Members(Lineage term) => Array.FindAll(columns, part => part.Column.Lineage == term);

    /// <summary>The first columns of a term whose parts in the directions are independent.</summary>
    private NamedVector[] Pivots(Lineage term)
    {
        (NamedVector Column, double[] Moves)[] members = Members(term);
        double[][] moves = Array.ConvertAll(members, part => Vectors.Scaled(part.Moves, 1 / Vectors.Norm(part.Moves)));
        return Array.ConvertAll(Triangular.Reduce(moves, Vectors.Filled(moves.Length, Independent)), at => members[at].Column);
    }
}
