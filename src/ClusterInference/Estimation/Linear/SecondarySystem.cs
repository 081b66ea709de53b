using System.Runtime.CompilerServices;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Estimation.Linear;

/// <summary>
/// The normal equations S = D₂′WD₂ − C′(D₁′WD₁)⁻¹C of the secondary effects once the primary one is eliminated. Up to
/// <see cref="DirectLimit"/> levels they are factored, which gives the exact rank; beyond, conjugate gradients solve them.
/// </summary>
internal sealed class SecondarySystem
{
    // A pivot below this share of its level's weight marks a redundant level. With one secondary effect those are all known by
    // structure, so only rounding is left to catch; with more, or with slopes, some are found by their pivots alone.
    private const double RoundedPivot = 1e-14,
        RedundantPivot = 1e-10;

    // Conjugate gradients stop at this share of the column's length, a little above what rounding allows.
    private const double Converged = 1e-13;

    public const int DirectLimit = 1_500;
    public const int BasisLimit = 6_000;
    private const int MaxIterations = 20_000;

    private readonly Absorber owner;
    private readonly bool[] grounded;
    private readonly Lazy<double[][]> factor;
    private readonly MobilitySystem? mobility;
    private double[][]? coordinates;

    public SecondarySystem(Absorber owner)
    {
        this.owner = owner;
        grounded = GroundOneLevelPerComponent();
        factor = new(Factor, LazyThreadSafetyMode.PublicationOnly);
        mobility = IsDirect ? null : MobilitySystem.For(owner, grounded);
        Rank = Enumerable.Range(0, Count).Count(level => IsDirect ? factor.Value[level][level] > 0 : !grounded[level]);
    }

    public int Count => owner.SecondaryWeights.Length;

    /// <summary>Exact, except that slopes, or three or more effects, past the direct limit may be overcounted, which is conservative.</summary>
    public int Rank { get; }

    private bool IsDirect => Count <= DirectLimit;

    /// <summary>For each level l, L⁻¹e_l with LL′ = S: the level's coordinates in an orthonormal basis of these effects.</summary>
    public double[][] LevelCoordinates()
    {
        if (Count > BasisLimit)
            throw Guard.Invalid(
                $"This method needs leverages, which allow {BasisLimit:N0} absorbed levels besides the largest effect's; the model has {Count:N0}. Absorb fewer effects, or use a method without leverages such as CR1."
            );
        double[][] root = factor.Value;
        return coordinates ??= Work.Map(Count, level => Triangular.SolveTransposed(root, Vectors.Unit(Count, level)));
    }

    /// <param name="right">The right-hand side.</param>
    /// <param name="norm">The length of the column being absorbed, against which an iteration's error is judged.</param>
    public double[] Solve(double[] right, double norm) => IsDirect ? Triangular.SolveNormal(factor.Value, right) : Iterate(right, norm);

    // Each connected set of (primary, one secondary effect) has one redundant level. Finding those by structure, not by a
    // small pivot, keeps the rank right when weights differ by many orders of magnitude. Slopes have no such rule.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool[] GroundOneLevelPerComponent()
    {
        int[] parent = Vectors.Indices(Count);
        int Root(int level)
        {
            while (parent[level] != level)
                level = parent[level] = parent[parent[level]];
            return level;
        }

        double[] weight = owner.SecondaryWeights;
        int components = Count;
        for (int group = 0; group < owner.Primary.ClusterCount && components > owner.Secondary.Length; group++)
        {
            // A group lists its levels effect by effect, so neighbours in the list are enough to join.
            ReadOnlySpan<int> levels = owner.Cross[0].Levels(group);
            for (int at = 1; at < levels.Length; at++)
            {
                (int a, int b) = (Root(levels[at - 1]), Root(levels[at]));
                if (a == b || owner.LayerOfLevel[a] != owner.LayerOfLevel[b])
                    continue;
                parent[weight[a] < weight[b] ? a : b] = weight[a] < weight[b] ? b : a;
                components--;
            }
        }

        return [.. parent.Select((root, level) => root == level && owner.Secondary[owner.LayerOfLevel[level]].Loadings is null)];
    }

    /// <summary>The Cholesky factor of S, by rows, with a column of zeros for each redundant level.</summary>
    private double[][] Factor()
    {
        int groups = owner.Primary.ClusterCount;
        double[][][] parts = Work.MapRanges(groups, Count <= 256 ? Math.Max(1024, groups / 8 + 1) : groups, Eliminate);
        double[][] system = parts[0];
        foreach (double[][] part in parts.Skip(1))
        {
            for (int level = 0; level < Count; level++)
                Vectors.AddScaled(system[level], 1, part[level]);
        }

        // D₂′WD₂ holds the weight that levels of two effects share, and each level's own on the diagonal.
        for (int a = 0; a < owner.Secondary.Length; a++)
        {
            for (int b = 0; b < a; b++)
            {
                (Layer first, Layer second) = (owner.Secondary[a], owner.Secondary[b]);
                for (int row = 0; row < owner.Primary.RowCount; row++)
                    system[first.Codes[row]][second.Codes[row]] += (owner.Weights?[row] ?? 1) * first.At(row) * second.At(row);
            }
        }

        for (int level = 0; level < Count; level++)
            system[level][level] += owner.SecondaryWeights[level];
        double floor = owner.Secondary.Length + owner.Cross.Length > 2 ? RedundantPivot : RoundedPivot;
        Triangular.Cholesky(system, level => grounded[level] ? double.PositiveInfinity : floor * owner.SecondaryWeights[level]);
        return system;
    }

    /// <summary>Some primary levels' part of −C′(D₁′WD₁)⁻¹C, as a lower triangle. A level that meets many others takes a dense update.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[][] Eliminate(int start, int end)
    {
        double[][] lower = [.. Enumerable.Range(0, Count).Select(level => new double[Math.Min(Count, (level | 7) + 1)])];
        foreach (CrossTable cross in owner.Cross)
            Eliminate(cross, start, end, lower);
        return lower;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Eliminate(CrossTable cross, int start, int end, double[][] lower)
    {
        var dense = new double[Count];
        for (int group = start; group < end; group++)
        {
            ReadOnlySpan<int> levels = cross.Levels(group);
            ReadOnlySpan<double> weights = cross.Weights(group);
            bool crowded = levels.Length * 16 > Count;
            if (crowded)
            {
                Work.CheckCancelled();
                Array.Clear(dense);
                cross.AddScaled(dense, 1, group);
            }

            for (int a = 0; a < levels.Length; a++)
            {
                double[] row = lower[levels[a]];
                double scale = -weights[a] / owner.PrimaryWeights[group];
                if (crowded)
                    Vectors.AddScaled(row, scale, dense);
                for (int b = 0; !crowded && b < levels.Length; b++)
                {
                    if (levels[b] <= levels[a])
                        row[levels[b]] += scale * weights[b];
                }
            }
        }
    }

    private double[] Iterate(double[] right, double norm)
    {
        // The written-out system judges the error more strictly, which extreme weights can put beyond what rounding allows.
        double tolerance = Converged * norm;
        return (
            mobility is null ? null : ConjugateGradients.Solve(mobility.Multiply, right, mobility.Precondition, tolerance, MaxIterations)
        )
            ?? ConjugateGradients.Solve(
                Multiply,
                right,
                residual => Vectors.Over(residual, owner.SecondaryWeights),
                tolerance,
                MaxIterations
            )
            ?? throw Guard.Invalid(
                $"The absorbed effects did not converge in {MaxIterations:N0} iterations: their levels are too thinly connected. Absorb fewer effects, or keep the best-connected part of the data."
            );
    }

    /// <summary>S times a vector, without forming S.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Multiply(double[] vector)
    {
        double[] result = Vectors.Times(vector, owner.SecondaryWeights);
        double[] levelWeights = owner.PrimaryWeights;
        foreach (CrossTable cross in owner.Cross)
        {
            for (int group = 0; group < levelWeights.Length; group++)
                cross.AddScaled(result, -cross.Dot(group, vector) / levelWeights[group], group);
        }

        for (int a = 0; a < owner.Secondary.Length; a++)
        {
            for (int b = 0; b < a; b++)
            {
                (int[] first, int[] second) = (owner.Secondary[a].Codes, owner.Secondary[b].Codes);
                for (int row = 0; row < first.Length; row++)
                {
                    double weight = (owner.Weights?[row] ?? 1) * owner.Secondary[a].At(row) * owner.Secondary[b].At(row);
                    result[first[row]] += weight * vector[second[row]];
                    result[second[row]] += weight * vector[first[row]];
                }
            }
        }

        return result;
    }
}
