using ClusterInference;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Spatial;

namespace TestedScript;

/// <summary>The analysis behind a paper's main table, as a function of the data, so that tests can call it.</summary>
internal static class TurnoutAnalysis
{
    public static LearnedClustersResult Run(Dataset counties, bool withTrend = false)
    {
        var fit = Regression.Fit(counties, "turnout ~ college + homeownership + income" + (withTrend ? " + lon + lat" : ""));
        return LearnedClusters.Infer(fit, "college", Locations.Geographic("lon", "lat"));
    }
}
