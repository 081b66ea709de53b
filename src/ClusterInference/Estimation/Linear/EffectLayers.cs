using ClusterInference.Data;
using ClusterInference.Numerics;

namespace ClusterInference.Estimation.Linear;

/// <summary>
/// One effect's columns, as layers that have a column for each level: first the dummies, then each slope. Within a level, every slope
/// is made orthogonal to the earlier layers and given the dummy's length. The effect's own cross-product is then diagonal, with
/// the level's weight throughout, so slopes are absorbed by means just as dummies are.
/// </summary>
internal sealed class EffectLayers
{
    // For each slope and level: the multiples of the earlier layers that were taken off, and the factor that then scaled the rest.
    private readonly List<(double[][] Removed, double[] Scale)> steps = [];
    private readonly double[]? rowWeights;

    public EffectLayers(Effect effect, double[]? weights)
    {
        (Levels, rowWeights) = (effect.Levels, weights);
        Weights = weights is null ? [.. Levels.Sizes.Select(size => (double)size)] : Levels.Sum(weights);
        foreach (NamedVector slope in effect.Slopes)
            AddSlope(slope.Values);
    }

    public Partition Levels { get; }

    /// <summary>Each level's total weight.</summary>
    public double[] Weights { get; }

    /// <summary>For each layer, each row's entry in its level's column; null for the dummies' ones.</summary>
    public List<double[]?> Loadings { get; } = [null];

    public int Width => Levels.ClusterCount * Loadings.Count;

    /// <summary>The columns that are zero, because a slope's variable does not vary enough in their level.</summary>
    public int EmptyCount => steps.Sum(step => step.Scale.Count(scale => scale == 0));

    /// <summary>Turns each layer's estimates, in place, into the levels' intercepts and their slopes on the variables as given.</summary>
    public void ToOriginal(double[][] estimates)
    {
        for (int layer = steps.Count; layer > 0; layer--)
        {
            (double[][] removed, double[] scale) = steps[layer - 1];
            estimates[layer] = Vectors.Times(estimates[layer], scale);
            for (int earlier = 0; earlier < layer; earlier++)
                Vectors.AddScaled(estimates[earlier], -1, Vectors.Times(estimates[layer], removed[earlier]));
        }
    }

    private void AddSlope(double[] values)
    {
        double[] rest = [.. values];
        double[][] removed = [.. Loadings.Select(_ => new double[Levels.ClusterCount])];

        // A second pass removes what rounding left of a large mean, such as a year's.
        for (int pass = 0; pass < 2; pass++)
        {
            foreach ((int layer, double[]? loading) in Loadings.Index())
            {
                double[] multiples = MeanProducts(rest, loading);
                Vectors.AddScaled(rest, -1, Vectors.Times(Vectors.Gather(multiples, Levels.Codes), loading));
                Vectors.AddScaled(removed[layer], 1, multiples);
            }
        }

        static double Scale(double left, double whole) =>
            Math.Sqrt(left) > Tolerances.Collinear * Math.Sqrt(whole) ? 1 / Math.Sqrt(left) : 0;
        double[] scales = [.. MeanProducts(rest, rest).Zip(MeanProducts(values, values), Scale)];
        Loadings.Add(Vectors.Times(rest, Vectors.Gather(scales, Levels.Codes)));
        steps.Add((removed, scales));
    }

    private double[] MeanProducts(double[] a, double[]? b) => Vectors.Over(Levels.Sum(Vectors.Times(a, rowWeights), b), Weights);
}
