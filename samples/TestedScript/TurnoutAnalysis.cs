using ClusterInference;
using ClusterInference.Data;

namespace TestedScript;

/// <summary>The analysis behind a paper's main table, as a function of the data, so that tests can call it.</summary>
internal static class TurnoutAnalysis
{
    public static LearnedClustersResult Run(Dataset counties, bool withTrend = false)
    {
        var fit = counties.Fit("turnout ~ college + homeownership + income" + (withTrend ? " + lon + lat" : ""));
        return fit.LearnedClusters("college", counties.Geographic("lon", "lat"));
    }
}
