using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Variance;

/// <summary>
/// Warns when effects make Conley's variance too small. Fitting an effect takes part of each error out of the residuals. With
/// independent errors, the variance of a contrast with the influence a then loses the share Σ k_ij a_i a_j H_ij / a′a, where k is the
/// kernel and H is the effects' hat matrix. That is 1/T for T periods and a time cutoff of 0, and nothing if k is 1 within each level.
/// </summary>
internal sealed class AbsorptionBias
{
    // A variance that is 19% too small is a standard error that is a tenth too small.
    private const double MostLoss = 0.19;

    // Past this many pairs within an effect's levels, each row is paired with a sample of the others.
    private const int MostPairs = 500_000;

    private readonly FittedModel model;
    private readonly Neighborhoods neighborhoods;
    private readonly Func<int, int, double> kernel;
    private readonly Lazy<LevelPairs[]> pairs;

    /// <param name="model">The fitted model.</param>
    /// <param name="neighborhoods">Conley's places, and the cells within which the kernel is 1.</param>
    /// <param name="kernel">The weight of a pair of rows.</param>
    public AbsorptionBias(FittedModel model, Neighborhoods neighborhoods, Func<int, int, double> kernel)
    {
        (this.model, this.neighborhoods, this.kernel) = (model, neighborhoods, kernel);
        pairs = new(() => [.. CostlyEffects().Select(Pairs)]);
    }

    public IEnumerable<InferenceWarning> Warnings(Target target)
    {
        LevelPairs[] others = Array.FindAll(pairs.Value, own => !target.IsAbout(own.Effect));
        if (others.Length == 0)
            yield break;
        double[] influence = model.Scores.Influence(target.Contrast);
        double[] losses = Array.ConvertAll(others, own => own.Form(influence) / Vectors.Dot(influence, influence));
        if (losses.Sum() <= MostLoss)
            yield break;

        Effect worst = others[Array.IndexOf(losses, losses.Max())].Effect;
        string remedy = worst.Levels.IsNestedIn(neighborhoods.Places)
            ? "Leave out the time cutoff, so that all the periods of a place may be correlated."
            : $"Cluster by '{worst.Name}', or by larger areas that hold its levels whole.";
        yield return InferenceWarning.Of(
            WarningKind.MayOverReject,
            $"The levels of '{worst.Name}' have so few rows that fitting their effects shrinks the residuals. Conley's estimate does not correct for that, so its standard errors are too small by a tenth or more. {remedy}"
        );
    }

    /// <summary>A level within one cell loses nothing, and an effect that a finer one implies adds nothing to H.</summary>
    private IEnumerable<Effect> CostlyEffects()
    {
        Effect[] all = [.. model.Terms.Effects.Concat(model.Terms.Categories).OrderByDescending(effect => effect.Width)];
        bool IsImplied(Effect effect, int at) =>
            effect.Slopes.Length == 0 && all[..at].Any(finer => finer.Levels.IsNestedIn(effect.Levels));
        return all.Where((effect, at) => !IsImplied(effect, at) && !effect.Levels.IsNestedIn(neighborhoods.Cells));
    }

    private LevelPairs Pairs(Effect effect)
    {
        double[][] basis = BasisWithinLevels(effect);
        double Weight(int i, int j) => kernel(i, j) is > 0 and var near ? near * basis.Sum(column => column[i] * column[j]) : 0;
        int mostPartners = Math.Max(1, MostPairs / model.Count);
        var found = new List<(int, int, double)>();
        foreach (int[] rows in effect.Levels.Members)
        {
            // Each row's partners are evenly spaced among the other rows of its level, from a start that differs between rows.
            int partners = Math.Min(rows.Length - 1, mostPartners);
            double spacing = (rows.Length - 1.0) / partners;
            for (int at = 0; at < rows.Length; at++)
            {
                found.Add((rows[at], rows[at], Weight(rows[at], rows[at])));
                double start = rows[at] * Math.E % 1;
                for (int draw = 0; draw < partners; draw++)
                {
                    int partner = rows[(at + 1 + (int)((start + draw) * spacing)) % rows.Length];
                    if (Weight(rows[at], partner) is not 0 and var weight)
                        found.Add((rows[at], partner, weight * spacing));
                }
            }
        }

        return new LevelPairs(effect, found);
    }

    /// <summary>The constant and the slopes, made orthonormal within each level, so that H_ij = Σ u_i u_j over these columns.</summary>
    private double[][] BasisWithinLevels(Effect effect)
    {
        (Partition levels, double[] constant) = (effect.Levels, model.Linearized.Constant);
        var basis = new List<double[]>();
        foreach (double[] column in effect.Slopes.Select(slope => Vectors.Times(slope.Values, constant)).Prepend(constant))
        {
            double[] left = column;
            foreach (double[] earlier in basis)
                left = Vectors.Difference(left, Vectors.Times(earlier, Vectors.Gather(levels.Sum(earlier, left), levels.Codes)));
            double[] scales =
            [
                .. levels
                    .Sum(left, left)
                    .Zip(levels.Sum(column, column), (own, whole) =>
                        Math.Sqrt(own / whole) > Tolerances.Collinear ? 1 / Math.Sqrt(own) : 0
                    ),
            ];
            basis.Add(Vectors.Times(left, Vectors.Gather(scales, levels.Codes)));
        }

        return [.. basis];
    }

    /// <summary>The entries of k_ij H_ij for one effect.</summary>
    private sealed record LevelPairs(Effect Effect, List<(int Row, int Partner, double Weight)> Entries)
    {
        public double Form(double[] influence)
        {
            double sum = 0;
            foreach ((int row, int partner, double weight) in Entries)
                sum += weight * influence[row] * influence[partner];
            return sum;
        }
    }
}
