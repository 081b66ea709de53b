using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Resampling;

/// <summary>
/// All that a draw needs to know about one column v: each cluster's score a_g′v_g, and how cluster h's part of v moves cluster g's
/// score through the fit, a_g′H_gh v_h = Σ_j Left[j][g] · Right[j][h].
/// </summary>
/// <param name="Scores">By cluster.</param>
/// <param name="Left">By coordinate, then cluster. It is the same for every column.</param>
/// <param name="Right">By coordinate, then cluster.</param>
internal sealed record ScoreCoupling(double[] Scores, double[][] Left, double[][] Right)
{
    /// <param name="moments">The contrast's moments.</param>
    /// <param name="column">Those of them that belong to v.</param>
    public static ScoreCoupling Of(ClusterMoments moments, double[][] column)
    {
        int count = moments.ClusterCount;
        double[] scores = Array.ConvertAll(column, cluster => Vectors.Dot(moments.Direction, cluster));
        if (column[0].Length <= count)
            return new(scores, Vectors.Transpose(moments.Influence), Vectors.Transpose(column));

        // With more coordinates than clusters, the G × G matrix itself is the shorter description.
        double[][] identity = [.. Enumerable.Range(0, count).Select(cluster => Vectors.Unit(count, cluster))];
        return new(scores, identity, Work.Map(count, cluster => Vectors.Multiply(column, moments.Influence[cluster])));
    }

    /// <summary>The same for v times a number.</summary>
    public ScoreCoupling Times(double scale) =>
        new(Vectors.Scaled(Scores, scale), Left, Array.ConvertAll(Right, coordinate => Vectors.Scaled(coordinate, scale)));
}
