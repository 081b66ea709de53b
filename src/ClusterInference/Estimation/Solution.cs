using ClusterInference.Data;
using ClusterInference.Numerics;

namespace ClusterInference.Estimation;

/// <summary>
/// What every variance and test needs from a model: coefficients, scores and bread. All columns are scaled by the root weights
/// and have the absorbed effects projected out, so row i's score is Projected[·][i] · Residuals[i], and the bread is (R′R)⁻¹.
/// </summary>
internal sealed class Solution
{
    /// <summary>The model less its dropped columns. Coefficients follow its exogenous, then its endogenous regressors.</summary>
    public required Design Design { get; init; }

    public required string[] Dropped { get; init; }

    public required double[] Coefficients { get; init; }

    public required double[] Outcome { get; init; }

    /// <summary>X.</summary>
    public required double[][] Regressors { get; init; }

    /// <summary>X̂: the regressors, with each endogenous one replaced by its first-stage fit.</summary>
    public required double[][] Projected { get; init; }

    /// <summary>The columns of R, with R′R = X̂′X̂.</summary>
    public required double[][] Root { get; init; }

    /// <summary>y − Xθ̂.</summary>
    public required double[] Residuals { get; init; }

    public required Absorber? Absorber { get; init; }

    public required double[]? RootWeights { get; init; }

    /// <summary>Whether the residuals are rounding error. They are then held as exact zeros.</summary>
    public required bool IsPerfect { get; init; }

    /// <summary>The sum of squared residuals.</summary>
    public required double ResidualSquares { get; init; }

    public int Count => Outcome.Length;

    public int Width => Coefficients.Length;

    /// <summary>Coefficients and absorbed levels together.</summary>
    public int Rank => Width + (Absorber?.Rank ?? 0);

    public bool IsInstrumented => Design.Endogenous.Length > 0;

    public string[] Names => field ??= [.. Design.Exogenous.Concat(Design.Endogenous).Select(column => column.Name)];

    /// <summary>The CR1 multiplier G/(G−1) · (n−1)/(n−k), where k leaves out absorbed levels that are nested in the clusters.</summary>
    public double ClusterCorrection(params Partition[] clusterings)
    {
        Partition[] effects = [.. Design.Effects.Select(effect => effect.Levels)];
        Partition[] nested = [.. effects.Where(effect => clusterings.Any(effect.IsNestedIn))];

        // As in Stata's reghdfe and R's fixest, the nested effects together still count as one constant.
        int nestedRank = nested.Length == effects.Length ? Absorber?.Rank ?? 1 : Absorber.For(nested, null, null)?.Rank ?? 1;
        double count = clusterings.Min(clusters => clusters.ClusterCount);
        return count / (count - 1) * (Count - 1) / (Count - (Rank - nestedRank + 1));
    }

    /// <summary>The contrast that picks one coefficient.</summary>
    public double[] Unit(int index) => Vectors.Unit(Width, index);

    /// <summary>a = X̂(X̂′X̂)⁻¹r, the row weights with r′θ̂ = a′y.</summary>
    public double[] Influence(double[] contrast) => Vectors.Combine(Projected, Triangular.SolveNormal(Root, contrast), Count);

    /// <summary>
    /// The length of the clusters' contributions to an estimate, or zero when they are only what rounding leaves of sums that
    /// cancel exactly, as with one treated and one untreated cluster.
    /// </summary>
    public double Spread(double[] contributions, double[] influence) =>
        Vectors.Norm(contributions) is var length && length > 1e-11 * Vectors.Norm(influence) * Math.Sqrt(ResidualSquares) ? length : 0;

    /// <summary>X̂R⁻¹: orthonormal columns that span X̂.</summary>
    public double[][] Basis() => ToBasis(Projected);

    /// <summary>Columns, one per regressor, times R⁻¹. Sums of rows of X̂ become the same sums of rows of the basis.</summary>
    public double[][] ToBasis(double[][] columns) =>
        [.. Enumerable.Range(0, Width).Select(j => Vectors.Combine(columns, Triangular.Solve(Root, Unit(j)), columns[0].Length))];

    /// <summary>ρ = R⁻ᵀr: a contrast in the orthonormal basis Q, so that its influence is Qρ.</summary>
    public double[] Whiten(double[] contrast) => Triangular.SolveTransposed(Root, contrast);

    /// <summary>M′v, where the residuals are M times the errors.</summary>
    public double[] AnnihilateTransposed(double[] column)
    {
        double[] slopes = Triangular.SolveNormal(Root, [.. Regressors.Select(regressor => -Vectors.Dot(regressor, column))]);
        return Vectors.Combine([Absorber?.Annihilate(column) ?? column, .. Projected], [1, .. slopes], Count);
    }

    /// <summary>A column with the root weights divided out again.</summary>
    public double[] Unweighted(double[] column) =>
        RootWeights is null ? column : [.. column.Zip(RootWeights, (value, root) => value / root)];
}
