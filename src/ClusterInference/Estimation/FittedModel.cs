using ClusterInference.Data;
using ClusterInference.Estimation.Linear;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Estimation;

/// <summary>
/// The contract between models and methods: coefficients, scores, bread, and a refit on chosen rows. A method that needs no more
/// works for every model. One that needs leverages, linear forms or cluster moments asks for a <see cref="LinearModel"/>.
/// </summary>
internal abstract class FittedModel
{
    // Rows times refits. At about a microsecond a row, this keeps a call within half an hour.
    private const long MostRefittedRows = 2_000_000_000;

    /// <summary>The estimator's name, for display only.</summary>
    public abstract string Label { get; }

    /// <summary>The model less its dropped columns.</summary>
    public abstract Terms Terms { get; }

    /// <summary>θ̂, in the order of <see cref="Names"/>.</summary>
    public abstract double[] Coefficients { get; }

    public abstract Scores Scores { get; }

    public Bread Bread => Scores.Bread;

    /// <summary>
    /// The least-squares problem that has the same estimates, scores and bread. A linear model is its own; any other is close to
    /// it near the estimate only.
    /// </summary>
    public abstract LinearModel Linearized { get; }

    /// <summary>Coefficients and independent absorbed levels together.</summary>
    public abstract int Rank { get; }

    /// <summary>The outcome less its fitted value, unweighted.</summary>
    public abstract double[] PlainResiduals { get; }

    /// <summary>Each row's xθ̂ plus its effects, without any offset.</summary>
    public virtual double[] Predictor => Vectors.Difference(Terms.Outcome.Values, PlainResiduals);

    public virtual double? LogLikelihood => null;

    /// <summary>Whether refits on small clusters have a bias that a comparison with the linearisation's refits can measure.</summary>
    public virtual bool IsCurved => false;

    /// <summary>For an outcome whose information lies in its events, 1 for each row that has one and 0 for the rest; otherwise null.</summary>
    public virtual double[]? Events => null;

    /// <summary>What the residuals of the scores estimate, for display.</summary>
    public virtual string ErrorsName => "errors";

    /// <summary>Why some rows may give no estimate, in words that can follow "where" or "because then".</summary>
    public virtual string RefitObstacles => "the controls leave it or its instrument no variation";

    public string[] Names => field ??= Array.ConvertAll(Terms.Regressors, column => column.Name);

    public int Count => Terms.Count;

    /// <summary>n: the number of real rows, which the stand-ins for moments do not have.</summary>
    public int Observations => Terms.Tally?.Clusters.RowCount ?? Count;

    public int Width => Coefficients.Length;

    public bool IsInstrumented => Terms.Endogenous.Length > 0;

    /// <summary>Whether the residuals are rounding error, and so held as exact zeros.</summary>
    public bool IsPerfect => Scores.ResidualSquares == 0;

    /// <summary>The model fitted to some of its rows; null if it cannot be.</summary>
    /// <param name="rows">The rows, which may repeat.</param>
    /// <param name="last">A regressor to drop before any other that is collinear with it there.</param>
    public abstract Refit? Refit(int[] rows, string? last = null);

    /// <summary>What leaving out each cluster in turn does to the estimates.</summary>
    public virtual Omission[] LeaveEachOut(Partition clusters)
    {
        CheckRefits(clusters.ClusterCount, "The jackknife (CR3)", $"Use CR1 or the wild bootstrap.");
        int[] all = Vectors.Indices(Count);
        return Work.Map(clusters.ClusterCount, cluster =>
        {
            if (Refit(Array.FindAll(all, row => clusters.Codes[row] != cluster)) is not { } without)
                return Omission.OfEverything(Width);

            // Along a null vector the change is arbitrary. Taking that part out leaves the least change that fits the other clusters.
            double[] change = Bread.Coordinates(Vectors.Difference(without.Coefficients(), Coefficients));
            double[][] lost = Array.ConvertAll(without.Identification.NullVectors, Bread.Coordinates);
            return new Omission(lost.Length == 0 ? change : LinearModel.Of(change, lost).Scores.Residuals, without.Identification.Misses);
        });
    }

    /// <summary>The contrast that picks one coefficient.</summary>
    public double[] Unit(int index) => Vectors.Unit(Width, index);

    /// <summary>The rank, with the effects that are nested in clusters counted as one constant. Their slopes count in full.</summary>
    public int RankAcross(Partition[] clusterings)
    {
        Effect[] nested =
        [
            .. Terms.Effects.Where(effect => clusterings.Any(effect.Levels.IsNestedIn)).Select(effect => effect with { Slopes = [] }),
        ];
        if (nested.Length == 0)
            return Rank;
        return nested.Sum(effect => effect.Width) == Terms.Effects.Sum(effect => effect.Width)
            ? Width + 1
            : Rank - Absorber.For(nested, null, null)!.Rank + 1;
    }

    /// <summary>The narrower contract, or a refusal.</summary>
    /// <param name="method">What needs it, as the subject of a sentence.</param>
    /// <param name="instead">A sentence on what to use otherwise.</param>
    public LinearModel RequireLinear(string method, string instead) =>
        this as LinearModel ?? throw Guard.Invalid($"{method} needs a least-squares fit, but this one is: {Label}. {instead}");

    /// <summary>Refuses more refits than can finish in reasonable time.</summary>
    public void CheckRefits(int refits, string method, FormattableString instead)
    {
        if ((long)refits * Count > MostRefittedRows)
            throw Guard.Invalid(
                $"{method} would refit this model ({Label}) {refits:N0} times on {Count:N0} rows; the limit is {MostRefittedRows:N0} for their product. {instead}"
            );
    }
}
