using System.Runtime.CompilerServices;
using ClusterInference.Data;
using ClusterInference.Numerics;

namespace ClusterInference.Estimation.Linear;

/// <summary>
/// Projects fixed effects out of columns that are already scaled by the root weights. The primary effect is removed by its
/// means and the others through one small system, so there is no alternating iteration to converge. An effect with slopes has
/// several <see cref="EffectLayers"/>, and each layer is treated as its dummies are.
/// </summary>
internal sealed class Absorber
{
    // When the effects leave less than this share of a column, rounding in their estimates is a visible part of what is left.
    private const double NeedsSecondPass = 1e-4;

    // The effects from the widest down, and each one's place among them as they were given.
    private readonly EffectLayers[] effects;
    private readonly int[] order;
    private readonly Effect[] given;

    private Absorber(Effect[] given, double[]? weights, double[]? rootWeights)
    {
        this.given = given;
        order = [.. Vectors.Indices(given.Length).OrderByDescending(at => given[at].Width)];
        effects = [.. order.Select(at => new EffectLayers(given[at], weights, [.. Borrowed(at).Select(loan => loan.Variable)]))];
        (Weights, RootWeights) = (weights, rootWeights);

        // The secondary effects' columns are numbered in one sequence, layer after layer.
        (EffectLayers Effect, double[]? Loading)[] layers =
        [
            .. effects.Skip(1).SelectMany(effect => effect.Loadings.Select(loading => (effect, loading))),
        ];
        LayerOfLevel = [.. layers.SelectMany((layer, at) => Enumerable.Repeat(at, layer.Effect.Levels.ClusterCount))];
        SecondaryWeights = [.. layers.SelectMany(layer => layer.Effect.Weights)];
        static int[] From(int[] codes, int first) => first == 0 ? codes : Array.ConvertAll(codes, code => code + first);
        Secondary =
        [
            .. layers.Select((layer, at) => new Layer(From(layer.Effect.Levels.Codes, Array.IndexOf(LayerOfLevel, at)), layer.Loading)),
        ];
        Cross =
        [
            .. PrimaryLoadings.Select(loading => new CrossTable(
                Primary,
                Secondary,
                LayerOfLevel.Length,
                loading is null ? weights : Vectors.Times(loading, weights)
            )),
        ];
        System = new SecondarySystem(this);
    }

    public Partition Primary => effects[0].Levels;

    public double[] PrimaryWeights => effects[0].Weights;

    /// <summary>For each layer of the primary effect, each row's entry; null for ones.</summary>
    public IReadOnlyList<double[]?> PrimaryLoadings => effects[0].Loadings;

    /// <summary>Every layer of every secondary effect. The first is one of dummies.</summary>
    public Layer[] Secondary { get; }

    public int[] LayerOfLevel { get; }

    /// <summary>Each secondary column's squared length.</summary>
    public double[] SecondaryWeights { get; }

    public double[]? Weights { get; }

    public double[]? RootWeights { get; }

    /// <summary>A table for each layer of the primary effect.</summary>
    public CrossTable[] Cross { get; }

    public SecondarySystem System { get; }

    /// <summary>The number of independent columns absorbed, the constant included.</summary>
    public int Rank => effects[0].Width + System.Rank - effects.Sum(effect => effect.EmptyCount);

    /// <summary>The effects as they were given, each with its layers.</summary>
    public IEnumerable<(Effect Effect, EffectLayers Layers)> Effects =>
        given.Select((effect, at) => (effect, effects[Array.IndexOf(order, at)]));

    /// <summary>Null when there is nothing to absorb.</summary>
    /// <param name="effects">The effects.</param>
    /// <param name="weights">The row weights, or null.</param>
    /// <param name="rootWeights">Their square roots.</param>
    public static Absorber? For(Effect[] effects, double[]? weights, double[]? rootWeights) =>
        effects.Length > 0 ? new Absorber(effects, weights, rootWeights) : null;

    /// <summary>The residual of a column from the effects.</summary>
    public double[] Annihilate(double[] column, out double normBefore)
    {
        normBefore = Vectors.Norm(column);
        double[] result = Vectors.Uninitialized(column.Length);
        double normAfter = Subtract(column, result, normBefore);
        if (normAfter < NeedsSecondPass * normBefore)
            Subtract(result, result, normAfter);
        return result;
    }

    public double[] Annihilate(double[] column) => Annihilate(column, out _);

    /// <summary>Adds to each row the sum of its levels' estimates for a column. Unlike the column, those are not scaled.</summary>
    public void AddFit(double[] column, double[] target)
    {
        (double[][] primary, double[] secondary) = Estimate(column, Vectors.Norm(column));
        for (int layer = 0; layer < primary.Length; layer++)
            PrimaryLayer(layer).AddFit(target, 1, primary[layer], null);
        foreach (Layer layer in Secondary)
            layer.AddFit(target, 1, secondary, null);
    }

    /// <summary>One least-squares solution for a column: by effect as they were given, then its intercepts and slopes, then by level.</summary>
    public double[][][] Estimates(double[] column)
    {
        (double[][] primary, double[] secondary) = Estimate(column, Vectors.Norm(column));
        double[][][] estimates = Array.ConvertAll(given, effect =>
            Enumerable.Range(0, 1 + effect.Slopes.Length).Select(_ => new double[effect.Levels.ClusterCount]).ToArray()
        );
        for (int at = 0, first = 0; at < effects.Length; at++)
        {
            Partition levels = effects[at].Levels;
            double[][] layers = at == 0 ? primary : [.. secondary[first..(first += effects[at].Width)].Chunk(levels.ClusterCount)];
            (int Lender, NamedVector Variable)[] loans = [.. Borrowed(order[at])];
            foreach ((NamedVector? variable, double[] part) in effects[at].ToOriginal(layers))
            {
                // A part that falls on a borrowed slope goes to each of the lender's levels within the level.
                int owner = loans.Where(loan => loan.Variable == variable).Select(loan => loan.Lender).FirstOrDefault(order[at]);
                int[]? within = owner == order[at] ? null : Array.ConvertAll(given[owner].Levels.Members, rows => levels.Codes[rows[0]]);
                int layer = variable is null ? 0 : 1 + Array.IndexOf(given[owner].Slopes, variable);
                Vectors.AddScaled(estimates[owner][layer], 1, Vectors.Gather(part, within));
            }
        }

        return estimates;
    }

    /// <summary>The slopes that an effect lacks and a finer one has. Of two with the same levels, the first is the finer.</summary>
    private IEnumerable<(int Lender, NamedVector Variable)> Borrowed(int at) =>
        (
            from lender in Vectors.Indices(given.Length)
            where given[at].Slopes.Length > 0 && given[lender].Slopes.Length > 0
            where (given[lender].Levels.ClusterCount, -lender).CompareTo((given[at].Levels.ClusterCount, -at)) > 0
            where given[lender].Levels.IsNestedIn(given[at].Levels)
            from variable in given[lender].Slopes
            where !given[at].Slopes.Any(own => own.Name == variable.Name)
            select (lender, variable)
        ).DistinctBy(loan => loan.variable.Name);

    private Layer PrimaryLayer(int layer) => new(Primary.Codes, PrimaryLoadings[layer]);

    /// <summary>Writes the column less its fit, and returns the length of that. Two effects, the usual case, take a single pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Subtract(double[] column, double[] result, double norm)
    {
        (double[][] primary, double[] secondary) = Estimate(column, norm);
        (int[] codes, double[] means, int[]? second, double[]? root) = (
            Primary.Codes,
            primary[0],
            Secondary.FirstOrDefault()?.Codes,
            RootWeights
        );
        for (int row = 0; row < codes.Length; row++)
        {
            double fitted = second is null ? means[codes[row]] : means[codes[row]] + secondary[second[row]];
            result[row] = column[row] - (root is null ? fitted : root[row] * fitted);
        }

        for (int layer = 1; layer < primary.Length; layer++)
            PrimaryLayer(layer).AddFit(result, -1, primary[layer], root);
        foreach (Layer layer in Secondary.Skip(1))
            layer.AddFit(result, -1, secondary, root);
        return Vectors.Norm(result);
    }

    /// <summary>
    /// Each level's least-squares estimate. With the sums b₁ = D₁′Wv and b₂ = D₂′Wv, the level weights N = D₁′WD₁ and the cross table
    /// C, the secondary effects solve Sγ = b₂ − C′N⁻¹b₁, and the primary ones are N⁻¹(b₁ − Cγ).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double[][] Primary, double[] Secondary) Estimate(double[] column, double norm)
    {
        double[][] primary = Array.ConvertAll(Cross, _ => new double[Primary.ClusterCount]);
        (double[] sums, double[] right, double[] levelWeights) = (primary[0], new double[System.Count], PrimaryWeights);
        (int[] codes, int[]? second, double[]? root) = (Primary.Codes, Secondary.FirstOrDefault()?.Codes, RootWeights);
        for (int row = 0; row < codes.Length; row++)
        {
            double value = root is null ? column[row] : root[row] * column[row];
            sums[codes[row]] += value;
            if (second is not null)
                right[second[row]] += value;
        }

        for (int layer = 1; layer < primary.Length; layer++)
            PrimaryLayer(layer).AddSums(primary[layer], column, root);
        foreach (Layer layer in Secondary.Skip(1))
            layer.AddSums(right, column, root);

        foreach ((CrossTable cross, double[] own) in Cross.Zip(primary))
        {
            for (int group = 0; group < own.Length; group++)
                cross.AddScaled(right, -own[group] / levelWeights[group], group);
        }

        double[] secondary = System.Solve(right, norm);
        foreach ((CrossTable cross, double[] own) in Cross.Zip(primary))
        {
            for (int group = 0; group < own.Length; group++)
                own[group] = (own[group] - cross.Dot(group, secondary)) / levelWeights[group];
        }

        return (primary, secondary);
    }
}
