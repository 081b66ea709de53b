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
    // What is left of a slope is rounding alone when it is below this share of its magnitude.
    private const double Rounding = 1e-13;

    private readonly double[]? rowWeights;

    // A step for each slope, the borrowed ones too, and the loadings of the dummies and of all those steps.
    private readonly List<Step> steps = [];
    private readonly List<double[]?> allLoadings = [null];

    /// <param name="effect">The effect.</param>
    /// <param name="weights">The row weights, or null.</param>
    /// <param name="borrowed">
    /// Variables on which a finer effect has slopes, so that these levels' slopes on them are in the model already. They are taken off
    /// this effect's own slopes, which keeps the two effects well apart, and get no columns here.
    /// </param>
    public EffectLayers(Effect effect, double[]? weights, NamedVector[] borrowed)
    {
        (Levels, rowWeights) = (effect.Levels, weights);
        Weights = weights is null ? [.. Levels.Sizes.Select(size => (double)size)] : Levels.Sum(weights);
        foreach (ReducedSlope slope in ReducedSlope.Of([.. borrowed, .. effect.Slopes], Levels))
            AddSlope(slope, isOwn: !borrowed.Contains(slope.Given));
    }

    public Partition Levels { get; }

    /// <summary>Each level's total weight.</summary>
    public double[] Weights { get; }

    /// <summary>For each layer, each row's entry in its level's column; null for the dummies' ones.</summary>
    public List<double[]?> Loadings { get; } = [null];

    public int Width => Levels.ClusterCount * Loadings.Count;

    /// <summary>The columns that are zero, because a slope's variable does not vary enough in their level.</summary>
    public int EmptyCount => OwnSteps.Sum(step => step.Scale.Count(scale => scale == 0));

    /// <summary>
    /// The slopes that were lost, each with the number of its levels that lost it. A slope that only some levels lack, and lack exactly,
    /// is not among them: those levels have too few rows for it, or its variable does not move in them.
    /// </summary>
    public IEnumerable<(NamedVector Variable, int Levels)> Lost =>
        OwnSteps
            .Select(step => (step.Variable, Levels: Array.TrueForAll(step.Scale, scale => scale == 0) ? step.Scale.Length : step.Faint))
            .Where(slope => slope.Levels > 0);

    /// <summary>The variables that are powers stored with too few digits, each with the term that it stands for.</summary>
    public IEnumerable<(NamedVector Variable, string Term)> Rounded =>
        OwnSteps.Where(step => step.Slope.StandsFor is not null).Select(step => (step.Variable, step.Slope.StandsFor!));

    private IEnumerable<Step> OwnSteps => steps.Where(step => step.IsOwn);

    /// <summary>Turns the layers' estimates into parts of the intercepts, which have no variable, and of the slopes as given.</summary>
    public IEnumerable<(NamedVector? Variable, double[] Part)> ToOriginal(double[][] estimates)
    {
        var own = new Queue<double[]>(estimates);
        double[][] all = [own.Dequeue(), .. steps.Select(step => step.IsOwn ? own.Dequeue() : new double[Levels.ClusterCount])];
        for (int layer = steps.Count; layer > 0; layer--)
        {
            Step step = steps[layer - 1];
            all[layer] = Vectors.Times(all[layer], step.Scale);
            for (int earlier = 0; earlier < layer; earlier++)
                Vectors.AddScaled(all[earlier], -1, Vectors.Times(all[layer], step.Removed[earlier]));
        }

        return steps.SelectMany((step, at) => step.Slope.Expand(all[at + 1])).Prepend((null, all[0]));
    }

    private void AddSlope(ReducedSlope slope, bool isOwn)
    {
        double[] rest = [.. slope.Values];
        double[][] removed = [.. allLoadings.Select(_ => new double[Levels.ClusterCount])];

        // A second pass removes what rounding left of the earlier layers.
        for (int pass = 0; pass < 2; pass++)
        {
            foreach ((int layer, double[]? loading) in allLoadings.Index())
            {
                double[] multiples = MeanProducts(rest, loading);
                Levels.Subtract(rest, multiples, loading);
                Vectors.AddScaled(removed[layer], 1, multiples);
            }
        }

        (double[] left, double[] whole) = (RootMeanSquares(rest), RootMeanSquares(slope.Magnitudes));
        double[] scales = [.. left.Select((length, level) => length > Tolerances.Collinear * whole[level] ? 1 / length : 0)];
        int faint = Enumerable.Range(0, scales.Length).Count(level => scales[level] == 0 && left[level] > Rounding * whole[level]);
        allLoadings.Add(Vectors.Times(rest, Vectors.Gather(scales, Levels.Codes)));
        steps.Add(new Step(slope, isOwn, removed, scales, faint));
        if (isOwn)
            Loadings.Add(allLoadings[^1]);
    }

    private double[] RootMeanSquares(double[] values) => Array.ConvertAll(MeanProducts(values, values), Math.Sqrt);

    private double[] MeanProducts(double[] a, double[]? b) => Vectors.Over(Levels.Sum(Vectors.Times(a, rowWeights), b), Weights);

    /// <param name="Slope">The slope.</param>
    /// <param name="IsOwn">False if it is borrowed.</param>
    /// <param name="Removed">For each earlier layer and level, the multiple that was taken off.</param>
    /// <param name="Scale">For each level, the factor that then scaled the rest; zero if too little was left.</param>
    /// <param name="Faint">The number of levels in which too little was left, and yet more than rounding.</param>
    private sealed record Step(ReducedSlope Slope, bool IsOwn, double[][] Removed, double[] Scale, int Faint)
    {
        public NamedVector Variable => Slope.Given;
    }
}
