using ClusterInference.FewClusters;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Calibration;

/// <summary>Standard normal draws shared by all candidates, so that their differences in power are not simulation noise.</summary>
internal sealed class NormalDraws(int dimensions, int count, int seed)
{
    // A variable with less than this share of its variance left by the earlier ones follows from them, as the last cluster's score does.
    private const double Dependent = 1e-12;

    private readonly double[][] standard = Work.Map(dimensions, d => new RandomStream(seed, d).Normals(Vectors.RoundUp(count)));

    public int Count => count;

    /// <summary>Draws Lz with LL′ the forms' covariance: one padded array for each form, in their order and times their weights.</summary>
    public double[][] Of(NormalForms forms)
    {
        (double[][] covariance, int[] order, double[]? weights) = forms;
        double[][] factor =
        [
            .. order.Select((a, at) => order.Take(at + 1).Select(b => covariance[Math.Max(a, b)][Math.Min(a, b)]).ToArray()),
        ];
        Triangular.Cholesky(factor, at => Dependent * covariance[order[at]][order[at]]);
        return
        [
            .. factor.Select(
                (row, at) => Vectors.Combine(standard[..row.Length], Vectors.Scaled(row, weights?[at] ?? 1), standard[0].Length)
            ),
        ];
    }
}
