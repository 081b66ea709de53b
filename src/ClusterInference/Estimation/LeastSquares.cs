using ClusterInference.Data;
using ClusterInference.Numerics;

namespace ClusterInference.Estimation;

/// <summary>
/// OLS and 2SLS from one QR factorisation of [W Z X y]. Rank and both stages are settled on the small factor, so the data are
/// read twice: for the factor and for the residuals.
/// </summary>
internal static class LeastSquares
{
    /// <summary>A column is collinear when less than this share of its own length, before absorption, is left unexplained.</summary>
    public const double RankTolerance = 1e-9;

    /// <summary>An endogenous regressor that the instruments do not identify is dropped like any other; callers must check.</summary>
    public static Solution Solve(Design design)
    {
        double[]? root = design.Weights is null ? null : Array.ConvertAll(design.Weights, Math.Sqrt);
        return Solve(design, root, Absorber.For(design.Effects.Select(effect => effect.Levels), design.Weights, root));
    }

    /// <summary>Solves another model on the same rows, weights and effects as an earlier one.</summary>
    public static Solution Solve(Design design, Solution like) => Solve(design, like.RootWeights, like.Absorber);

    private static Solution Solve(Design design, double[]? rootWeights, Absorber? absorber)
    {
        NamedVector[] all = [.. design.Exogenous, .. design.Instruments, .. design.Endogenous, design.Outcome];
        int exogenous = design.Exogenous.Length,
            firstEndogenous = exogenous + design.Instruments.Length,
            outcome = all.Length - 1;
        var norms = new double[all.Length];
        double[][] columns = [.. all.Select(column => Vectors.Times(column.Values, rootWeights))];
        if (absorber is not null)
            Work.For(all.Length, j => columns[j] = absorber.Annihilate(columns[j], out norms[j]));
        double[][] r = TallQr.Factor(columns, design.Count);
        for (int j = 0; j < all.Length; j++)
        {
            norms[j] = absorber is null ? Vectors.Norm(r[j]) : norms[j];
            if (!(norms[j] < 1e70) || (norms[j] < 1e-70 && Array.Exists(all[j].Values, value => value != 0)))
                throw Guard.Invalid(
                    $"'{all[j].Name}' is too large or too small to compute with: its length must lie between 1e-70 and 1e70. Rescale it."
                );
        }

        // First stage: the leading coordinates of every column are now its projection on the kept [W Z].
        int[] first = Triangular.Reduce(r, [.. norms.Take(firstEndogenous).Select(norm => RankTolerance * norm)]);
        int[] candidates = [.. first.Where(j => j < exogenous), .. Enumerable.Range(firstEndogenous, design.Endogenous.Length)];
        double[][] second = [.. candidates.Append(outcome).Select(j => r[j][..first.Length])];
        int[] positions = Triangular.Reduce(second, [.. candidates.Select(j => RankTolerance * norms[j])]);
        int[] kept = Vectors.Gather(candidates, positions);
        double[][] root = Vectors.Gather(second, positions);
        double[] coefficients = Triangular.Solve(root, second[^1]);

        double[][] regressors = Vectors.Gather(columns, kept);
        double[] residuals = Vectors.Combine([columns[outcome], .. regressors], [1, .. coefficients.Select(value => -value)], design.Count);
        double squares = Vectors.Dot(residuals, residuals);
        bool perfect = Math.Sqrt(squares) <= 1e-13 * norms[outcome];
        return new Solution
        {
            Design = design with
            {
                Exogenous = [.. kept.Where(j => j < exogenous).Select(j => all[j])],
                Endogenous = [.. kept.Where(j => j >= exogenous).Select(j => all[j])],
                Instruments = [.. first.Where(j => j >= exogenous).Select(j => all[j])],
            },
            Dropped = [.. Enumerable.Range(0, outcome).Except(first).Except(kept).Select(j => all[j].Name)],
            Coefficients = coefficients,
            Outcome = columns[outcome],
            Regressors = regressors,
            Projected =
            [
                .. kept.Select(j =>
                    j < exogenous
                        ? columns[j]
                        : Vectors.Combine(Vectors.Gather(columns, first), Triangular.Solve(Vectors.Gather(r, first), r[j]), design.Count)
                ),
            ],
            Root = root,
            Residuals = perfect ? new double[design.Count] : residuals,
            Absorber = absorber,
            RootWeights = rootWeights,
            IsPerfect = perfect,
            ResidualSquares = perfect ? 0 : squares,
        };
    }
}
