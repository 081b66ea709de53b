using ClusterInference.Data;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Estimation.Linear;

/// <summary>A solved OLS or 2SLS problem. Outside this folder it is known only as a <see cref="LinearModel"/>.</summary>
/// <param name="design">The model less its dropped columns.</param>
/// <param name="coefficients">θ̂.</param>
/// <param name="regressors">X, scaled by the root weights and with the effects projected out.</param>
/// <param name="scores">X̂, y − Xθ̂ and the bread.</param>
/// <param name="rootWeights">The square roots of the weights, or null.</param>
internal sealed class Solution(Design design, double[] coefficients, double[][] regressors, Scores scores, double[]? rootWeights)
    : LinearModel
{
    public override string Label => IsInstrumented ? "2SLS" : "OLS";

    public override Terms Terms => design;

    public override double[] Coefficients => coefficients;

    public override Scores Scores => scores;

    public override int Rank => Width + (Absorber?.Rank ?? 0) + (design.Tally?.AllHiddenLevels ?? 0);

    public override double[]? RootWeights => rootWeights;

    public override double[][] Regressors => regressors;

    public Design Design => design;

    public Absorber? Absorber { get; init; }

    /// <summary>The regressors and instruments left out as collinear.</summary>
    public string[] Dropped { get; init; } = [];

    public Alias[] Aliases { get; init; } = [];

    /// <summary>The least-squares fit of another column on the same regressors and effects.</summary>
    /// <param name="column">The column, scaled by the root weights.</param>
    /// <returns>Its fitted values, which are not scaled, and its coefficients.</returns>
    public (double[] Values, double[] Slopes) Fit(double[] column)
    {
        // The regressors are orthogonal to the effects, so the two parts of the fit are found apart.
        double[] slopes = Bread.Times(Work.Map(Width, j => Vectors.Dot(regressors[j], column)));
        double[] values = Unweighted(Vectors.Combine(regressors, slopes, Count));
        Absorber?.AddFit(column, values);
        return (values, slopes);
    }

    public override Refit? Refit(int[] rows, string? last = null)
    {
        // Losing an endogenous regressor would leave it in the error, correlated with the instruments.
        Solution part = LeastSquares.Solve(design.WithLast(last).Take(rows));
        return part.Design.Endogenous.Length < design.Endogenous.Length ? null : new Refit(Names, part, rows.Length);
    }

    public override Omission[] LeaveEachOut(Partition clusters) => Downdate.LeaveEachOut(this, clusters);

    public override double[] WithoutEffects(double[] column) => Absorber?.Annihilate(column) ?? column;

    public override AbsorbedHat? HatOfEffects(Partition clusters, bool complete = false) =>
        Absorber is null ? null : new AbsorbedHat(Absorber, clusters, complete);

    public override LinearModel FirstStage(NamedVector column) => LeastSquares.Solve(design.ReducedForm() with { Outcome = column }, this);

    public override LinearModel WithResiduals(double[] residuals) =>
        new Solution(design, coefficients, regressors, new Scores(scores.Columns, residuals, Bread), rootWeights) { Absorber = Absorber };

    public override LinearModel OnOtherRegressors(NamedVector endogenous) =>
        LeastSquares.Solve(design with { Outcome = endogenous, Endogenous = [.. design.Endogenous.Except([endogenous])] }, this);

    public override LinearModel OnControls(NamedVector[] controls) =>
        LeastSquares.Solve(design with { Exogenous = controls, Endogenous = [], Instruments = [] }, this);

    public override LinearModel Partial(int index, int[] rows, IEnumerable<double[]> further)
    {
        NamedVector[] others = [.. design.Exogenous.Where((_, j) => j != index)];
        Design part = (design with { Outcome = design.Exogenous[index], Exogenous = others, Endogenous = [], Instruments = [] }).Take(rows);
        return LeastSquares.Solve(
            part with
            {
                Exogenous = [.. part.Exogenous, .. further.Select(column => new NamedVector("control", column))],
            }
        );
    }
}
