using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Threading;
using ClusterInference.Variance;

namespace ClusterInference.Resampling;

/// <summary>
/// The order in which random numbers go to clusters. It is set by the data alone, so that labels and row order change no draw:
/// by the size of each cluster's score, then its share of the identifying variation, then its share of the squared residuals.
/// </summary>
internal static class DrawOrder
{
    // Keys that agree to this many digits are tied, and the next key decides.
    private const int Digits = 9;

    public static int[] Of(ClusteredError error, Partition clusters)
    {
        (double[] influence, Scores scores) = (error.Target.Influence, error.Target.Model.Scores);
        double[][] squares = Work.Map(2, at =>
            at == 0 ? clusters.Sum(influence, influence) : clusters.Sum(scores.Residuals, scores.Residuals)
        );
        double variation = squares[0].Sum();

        static double Key(double value, double scale) => scale > 0 ? Math.Round(value / scale, Digits) : 0;
        return
        [
            .. Enumerable
                .Range(0, clusters.ClusterCount)
                .OrderBy(cluster => Key(Math.Abs(error.Sums[cluster]), error.Plain))
                .ThenBy(cluster => Key(squares[0][cluster], variation))
                .ThenBy(cluster => Key(squares[1][cluster], scores.ResidualSquares))
                .ThenBy(cluster => error.Sums[cluster]),
        ];
    }
}
