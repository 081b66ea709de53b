using ClusterInference.Data;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Estimation;

/// <summary>
/// A model's scores. Row i's is x̂_i · û_i, and θ̂ − θ is about the bread times their sum. Both factors carry the root of the row's
/// weight, and the absorbed effects are projected out of x̂.
/// </summary>
/// <param name="columns">The k columns of X̂: the regressors, with each endogenous one replaced by its first-stage fit.</param>
/// <param name="residuals">û.</param>
/// <param name="bread">(X̂′X̂)⁻¹.</param>
internal sealed class Scores(double[][] columns, double[] residuals, Bread bread)
{
    // Sums that cancel exactly leave less than this share of their terms' size.
    private const double Cancelled = 1e-11;

    public double[][] Columns => columns;

    public double[] Residuals => residuals;

    public Bread Bread => bread;

    public double ResidualSquares { get; } = Vectors.Dot(residuals, residuals);

    /// <summary>Q = X̂R⁻¹: orthonormal columns that span X̂.</summary>
    public double[][] Basis() => bread.ToBasis(columns);

    /// <summary>a = X̂(X̂′X̂)⁻¹r: each row's weight in a contrast, whose error is a′u.</summary>
    public double[] Influence(double[] contrast) => Vectors.Combine(columns, bread.Times(contrast), residuals.Length);

    /// <summary>Each group's sum of scores in the basis, Q_g′û_g: k columns with an entry per group.</summary>
    public double[][] Sums(Partition groups) => Sums(groups, residuals);

    /// <summary>The same with other values in place of the residuals.</summary>
    public double[][] Sums(Partition groups, double[] values) =>
        bread.ToBasis(Work.Map(columns.Length, j => groups.Sum(columns[j], values)));

    /// <summary>
    /// The length of the clusters' contributions to an estimate, or zero when they are only what rounding leaves of sums that
    /// cancel exactly, as with one treated and one untreated cluster.
    /// </summary>
    /// <param name="contributions">a_g′û_g.</param>
    /// <param name="influenceLength">‖a‖.</param>
    public double Spread(double[] contributions, double influenceLength)
    {
        double length = Vectors.Norm(contributions);
        return length > Cancelled * influenceLength * Math.Sqrt(ResidualSquares) ? length : 0;
    }
}
