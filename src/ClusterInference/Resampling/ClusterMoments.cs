using ClusterInference.Estimation;
using ClusterInference.Numerics;

namespace ClusterInference.Resampling;

/// <summary>
/// All that a draw needs to know about some columns v: each cluster's score a_g′v_g, and how cluster h's part of v moves cluster
/// g's score through the fit, a_g′H_gh v_h = Left_g · Right_h. Clusters are in resampling order. After this, n plays no part.
/// </summary>
internal sealed class ClusterMoments
{
    private const long MostCells = 50_000_000;

    public ClusterMoments(ClusterProblem problem, params double[][] columns)
    {
        var basis = new HatBasis(problem.Solution, problem.Clusters);
        if ((long)basis.Width * problem.Count > MostCells)
            throw Guard.Invalid(
                $"{problem.Count:N0} clusters with {basis.Width:N0} regressors and absorbed levels that cross them are too many to resample: the limit is {MostCells:N0} for their product. Use CR1, or clusters in which the effects are nested."
            );
        double[][] Project(double[] column) => Vectors.Gather(basis.Project(column), problem.Order);
        double[] whitened = problem.Solution.Whiten(problem.Contrast);
        Left = Project(problem.Influence);
        Right = [.. columns.Select(column => column == problem.Influence ? Left : Project(column))];
        Scores = [.. Right.Select(rows => Array.ConvertAll(rows, row => Vectors.Dot(whitened, row)))];
        if (basis.Width <= problem.Count)
            return;

        // With more columns than clusters, the G × G matrix itself is the shorter description.
        Right = [.. Right.Select(rows => Work.Map(rows.Length, h => Vectors.Multiply(Left, rows[h])))];
        Left = [.. Left.Select((_, g) => Vectors.Unit(problem.Count, g))];
    }

    /// <summary>By cluster, then coordinate.</summary>
    public double[][] Left { get; }

    /// <summary>By column, then cluster, then coordinate.</summary>
    public double[][][] Right { get; }

    /// <summary>By column, then cluster.</summary>
    public double[][] Scores { get; }
}
