using System.Runtime.CompilerServices;
using ClusterInference.Data;
using ClusterInference.Numerics;

namespace ClusterInference.Estimation.Linear;

/// <summary>
/// Projects fixed effects out of columns that are already scaled by the root weights. The primary effect is removed by its
/// means and the others through one small system, so there is no alternating iteration to converge.
/// </summary>
internal sealed class Absorber
{
    // When the effects leave less than this share of a column, rounding in their estimates is a visible part of what is left.
    private const double NeedsSecondPass = 1e-4;

    /// <param name="effects">The effects; the first is the primary one, and should have the most levels.</param>
    /// <param name="weights">The row weights, or null.</param>
    /// <param name="rootWeights">Their square roots.</param>
    public Absorber(IReadOnlyList<Partition> effects, double[]? weights, double[]? rootWeights)
    {
        (Primary, Weights, RootWeights) = (effects[0], weights, rootWeights);
        PrimaryWeights = weights is null ? [.. Primary.Sizes.Select(size => (double)size)] : Primary.Sum(weights);
        EffectOfLevel = [.. effects.Skip(1).SelectMany((effect, at) => Enumerable.Repeat(at, effect.ClusterCount))];
        int[] offsets = [.. effects.Skip(1).Select((_, at) => Array.IndexOf(EffectOfLevel, at))];
        Secondary =
        [
            .. effects.Skip(1).Select((effect, at) => at == 0 ? effect.Codes : Array.ConvertAll(effect.Codes, code => code + offsets[at])),
        ];
        Cross = new CrossTable(Primary, Secondary, EffectOfLevel.Length, weights);
        System = new SecondarySystem(this);
    }

    public Partition Primary { get; }

    public double[] PrimaryWeights { get; }

    /// <summary>For each secondary effect, each row's level in their common numbering.</summary>
    public int[][] Secondary { get; }

    public int[] EffectOfLevel { get; }

    public double[]? Weights { get; }

    public double[]? RootWeights { get; }

    public CrossTable Cross { get; }

    public SecondarySystem System { get; }

    /// <summary>The number of independent dummies absorbed, the constant included.</summary>
    public int Rank => Primary.ClusterCount + System.Rank;

    /// <summary>Null when there is nothing to absorb.</summary>
    public static Absorber? For(IEnumerable<Partition> effects, double[]? weights, double[]? rootWeights) =>
        effects.OrderByDescending(effect => effect.ClusterCount).ToArray() is { Length: > 0 } ordered
            ? new Absorber(ordered, weights, rootWeights)
            : null;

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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddFit(double[] column, double[] target)
    {
        (double[] primary, double[] secondary) = Estimate(column, Vectors.Norm(column));
        foreach ((int[] levels, double[] estimates) in Secondary.Select(effect => (effect, secondary)).Prepend((Primary.Codes, primary)))
        {
            for (int row = 0; row < levels.Length; row++)
                target[row] += estimates[levels[row]];
        }
    }

    /// <summary>Writes the column less its fit, and returns the length of that. Two effects, the usual case, take a single pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Subtract(double[] column, double[] result, double norm)
    {
        (double[] primary, double[] secondary) = Estimate(column, norm);
        (int[] codes, int[]? second, double[]? root) = (Primary.Codes, Secondary.FirstOrDefault(), RootWeights);
        for (int row = 0; row < codes.Length; row++)
        {
            double fitted = second is null ? primary[codes[row]] : primary[codes[row]] + secondary[second[row]];
            result[row] = column[row] - (root is null ? fitted : root[row] * fitted);
        }

        foreach (int[] effect in Secondary.Skip(1))
        {
            for (int row = 0; row < effect.Length; row++)
                result[row] -= (root?[row] ?? 1) * secondary[effect[row]];
        }

        return Vectors.Norm(result);
    }

    /// <summary>
    /// Each level's least-squares estimate. With the sums b₁ = D₁′Wv and b₂ = D₂′Wv, the level weights N = D₁′WD₁ and the cross table
    /// C, the secondary effects solve Sγ = b₂ − C′N⁻¹b₁, and the primary ones are N⁻¹(b₁ − Cγ).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double[] Primary, double[] Secondary) Estimate(double[] column, double norm)
    {
        double[] primary = new double[Primary.ClusterCount],
            right = new double[System.Count];
        (int[] codes, int[]? second, double[]? root) = (Primary.Codes, Secondary.FirstOrDefault(), RootWeights);
        for (int row = 0; row < codes.Length; row++)
        {
            double value = root is null ? column[row] : root[row] * column[row];
            primary[codes[row]] += value;
            if (second is not null)
                right[second[row]] += value;
        }

        foreach (int[] effect in Secondary.Skip(1))
        {
            for (int row = 0; row < effect.Length; row++)
                right[effect[row]] += (root?[row] ?? 1) * column[row];
        }

        for (int group = 0; group < primary.Length; group++)
            Cross.AddScaled(right, -primary[group] / PrimaryWeights[group], group);
        double[] secondary = System.Solve(right, norm);
        for (int group = 0; group < primary.Length; group++)
            primary[group] = (primary[group] - Cross.Dot(group, secondary)) / PrimaryWeights[group];
        return (primary, secondary);
    }
}
