using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Spatial;

namespace ClusterInference.FewClusters;

/// <summary>
/// Estimates an exogenous coefficient of a linear model in each cluster with the cluster's own trend among the controls, by GLS, or
/// both. Either way the estimate stays a linear form a′y, so it is simulated as a plain one is.
/// </summary>
/// <param name="trends">The places, for local trends; null for none.</param>
/// <param name="errors">The covariance, for GLS; null for least squares.</param>
internal sealed class RefinedEstimator(Sites? trends, ErrorModel? errors)
{
    public bool IsGls => errors is not null;

    /// <summary>Why local trends, GLS and precision weights cannot serve a test, as words after "because"; null if they can.</summary>
    public static string? Obstacle(Target target, TestForm form)
    {
        if (target.Model is not LinearModel)
            return $"this model ({target.Model.Label}) is not linear";
        return target.Model.IsInstrumented && form != TestForm.AndersonRubin
            ? $"'{target.Name}' is tested in the Wald form of 2SLS, where the clusters' precisions would depend on their errors"
            : null;
    }

    /// <summary>Gives any cluster's estimate; null if the cluster does not identify it.</summary>
    public Func<int, PartEstimate?> On(Target target, Partition clusters)
    {
        LinearModel model = target.Model.Linearized;
        Func<int, ClusterCovariance>? covariances = errors?.Within(clusters);
        return cluster =>
        {
            int[] rows = clusters.Members[cluster];
            if (Partial(model, target.Index, rows) is not { } partial)
                return null;
            double[] influence = covariances?.Invoke(cluster).GlsWeights(partial)
                ?? Vectors.Scaled(partial.Scores.Residuals, 1 / partial.Scores.ResidualSquares);
            double[] outcome = Vectors.Times(Vectors.Gather(model.Terms.Outcome.Values, rows), partial.RootWeights);
            return new PartEstimate(Vectors.Dot(influence, outcome), influence, Vectors.Norm(influence) * Vectors.Norm(outcome));
        };
    }

    /// <summary>On some rows, the regression of one regressor on everything else; null if that leaves it no variation.</summary>
    public LinearModel? Partial(LinearModel model, int index, int[] rows)
    {
        LinearModel partial = model.Partial(index, rows, Trends(model, rows));
        double length = Vectors.Norm(Vectors.Times(partial.Terms.Outcome.Values, partial.RootWeights));
        return Math.Sqrt(partial.Scores.ResidualSquares) > Tolerances.Collinear * length ? partial : null;
    }

    /// <summary>The coordinates about the cluster's centre, so that an intercept is still the cluster's level.</summary>
    private IEnumerable<double[]> Trends(LinearModel model, int[] rows)
    {
        if (trends is null)
            yield break;
        int[] places = Vectors.Gather(trends.PlaceOfRow, rows);
        double[] weights = model.RootWeights is { } roots
            ? Array.ConvertAll(rows, row => roots[row] * roots[row])
            : Vectors.Filled(rows.Length, 1);
        foreach (double[] axis in trends.TrendAxes)
        {
            double[] values = Vectors.Gather(axis, places);
            double center = Vectors.Dot(values, weights) / weights.Sum();
            if (values.Max() - values.Min() > Tolerances.Collinear)
                yield return Array.ConvertAll(values, value => value - center);
        }
    }
}
