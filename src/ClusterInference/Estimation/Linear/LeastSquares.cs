using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Estimation.Linear;

/// <summary>
/// OLS and 2SLS from one QR factorisation of the n × m matrix [W Z X y]: controls, instruments, endogenous regressors and outcome.
/// Rank and both stages are settled on the m × m factor, so the data are read twice: for the factor and for the residuals.
/// </summary>
internal sealed class LeastSquares
{
    // Residuals shorter than this share of the outcome are the rounding of a perfect fit.
    private const double PerfectShare = 1e-13;

    // A kept regressor that supplies less than this share of a dropped one's length is in its mix by rounding alone.
    private const double LeastShareOfMix = 1e-7;

    private readonly Design design;
    private readonly double[]? rootWeights;
    private readonly Absorber? absorber;

    // Over [W Z X y]: the terms, their weighted columns without the effects, their lengths with the effects, and the columns of R.
    private readonly NamedVector[] terms;
    private readonly double[][] columns;
    private readonly double[] lengths;
    private readonly double[][] factor;

    private LeastSquares(Design design, double[]? rootWeights, Absorber? absorber)
    {
        (this.design, this.rootWeights, this.absorber) = (design, rootWeights, absorber);
        terms = [.. design.Exogenous, .. design.Instruments, .. design.Endogenous, design.Outcome];
        (columns, lengths) = (new double[terms.Length][], new double[terms.Length]);
        if (absorber is null)
            columns = Array.ConvertAll(terms, term => Vectors.Times(term.Values, rootWeights));
        else
            Work.For(terms.Length, j => columns[j] = absorber.Annihilate(Vectors.Times(terms[j].Values, rootWeights), out lengths[j]));

        factor = TallQr.Factor(columns, design.Count);
        if (absorber is null)
            lengths = Array.ConvertAll(factor, column => Vectors.Norm(column));
        CheckLengths();
    }

    private int ControlCount => design.Exogenous.Length;

    private int FirstEndogenous => ControlCount + design.Instruments.Length;

    /// <summary>An endogenous regressor that the instruments do not identify is dropped like any other; callers must check.</summary>
    public static Solution Solve(Design design)
    {
        double[]? root = design.Weights is null ? null : Array.ConvertAll(design.Weights, Math.Sqrt);
        return new LeastSquares(design, root, Absorber.For(design.Effects, design.Weights, root)).Solve();
    }

    /// <summary>Solves another model on the same rows, weights and effects as an earlier one.</summary>
    public static Solution Solve(Design design, Solution like) => new LeastSquares(design, like.RootWeights, like.Absorber).Solve();

    private Solution Solve()
    {
        // First stage. After it, the leading coordinates of every column are its projection on the kept [W Z].
        int[] instruments = Triangular.Reduce(factor, Floors(Enumerable.Range(0, FirstEndogenous)));
        int[] controls = Array.FindAll(instruments, j => j < ControlCount);

        // Second stage: the projected outcome on the projected regressors.
        int[] candidates = [.. controls, .. Enumerable.Range(FirstEndogenous, design.Endogenous.Length)];
        double[][] projected = [.. candidates.Append(terms.Length - 1).Select(j => factor[j][..instruments.Length])];
        int[] independent = Triangular.Reduce(projected, Floors(candidates));
        int[] kept = Vectors.Gather(candidates, independent);
        double[][] root = Vectors.Gather(projected, independent);
        double[] coefficients = Triangular.Solve(root, projected[^1]);

        double[][] regressors = Vectors.Gather(columns, kept);
        double[][] fitted = [.. kept.Select(j => j < ControlCount ? columns[j] : FirstStageFit(j, instruments))];
        var scores = new Scores(fitted, Residuals(regressors, coefficients), new Bread(root));
        Design reduced = design with
        {
            Exogenous = [.. kept.Where(j => j < ControlCount).Select(j => terms[j])],
            Endogenous = [.. kept.Where(j => j >= ControlCount).Select(j => terms[j])],
            Instruments = [.. instruments.Except(controls).Select(j => terms[j])],
        };
        return new Solution(reduced, coefficients, regressors, scores, rootWeights)
        {
            Absorber = absorber,
            Dropped = [.. Enumerable.Range(0, terms.Length - 1).Except(instruments).Except(kept).Select(j => terms[j].Name)],
            Aliases = [.. Enumerable.Range(0, ControlCount).Except(controls).Select(j => AliasOf(j, controls))],
        };
    }

    /// <summary>Rank is judged against each column's own length before absorption, so that units change nothing.</summary>
    private double[] Floors(IEnumerable<int> indices) => [.. indices.Select(j => Tolerances.Collinear * lengths[j])];

    private double[] FirstStageFit(int column, int[] instruments)
    {
        double[] slopes = Triangular.Solve(Vectors.Gather(factor, instruments), factor[column]);
        return Vectors.Combine(Vectors.Gather(columns, instruments), slopes, design.Count);
    }

    /// <summary>y − Xθ̂, or exact zeros for a perfect fit.</summary>
    private double[] Residuals(double[][] regressors, double[] coefficients)
    {
        double[] residuals = Vectors.Less(columns[^1], regressors, coefficients);
        return Vectors.Norm(residuals) <= PerfectShare * lengths[^1] ? new double[design.Count] : residuals;
    }

    private Alias AliasOf(int dropped, int[] controls)
    {
        double[] mix = Triangular.Solve(Vectors.Gather(factor, controls), factor[dropped]);
        bool Matters(int at) => Math.Abs(mix[at]) * lengths[controls[at]] > LeastShareOfMix * lengths[dropped];
        return new Alias(terms[dropped].Name, [.. mix.Select((weight, at) => Matters(at) ? weight : 0)], mix, lengths[dropped]);
    }

    private void CheckLengths()
    {
        foreach ((NamedVector term, double length) in terms.Zip(lengths))
        {
            bool isTooSmall = length < Tolerances.Smallest && Array.Exists(term.Values, value => value != 0);
            if (isTooSmall || !(length < Tolerances.Largest))
                throw Guard.Invalid(
                    $"'{term.Name}' is too large or too small to compute with: its length must lie between {Tolerances.Smallest:0e0} and {Tolerances.Largest:0e0}. Rescale it."
                );
        }
    }
}
