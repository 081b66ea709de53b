using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.Spatial;

namespace ClusterInference.Cli;

/// <summary>Has an idle core compile the pipeline, on a toy problem, while the arguments and the file are being read.</summary>
internal static class WarmUp
{
    public static void Start()
    {
        if (Environment.ProcessorCount > 1)
            _ = Task.Run(Run);
    }

    private static void Run()
    {
        static Column Wave(string name, int speed) =>
            Column.Numbers(name, Enumerable.Range(0, 50).Select(row => Math.Sin(speed * row * row)));
        var data = new Dataset(Wave("y", 1), Wave("x", 2), Wave("lon", 3), Wave("lat", 4));
        var options = new LearnedClustersOptions
        {
            MaxClusters = 2,
            Restarts = 2,
            Draws = 100,
            MaxIterations = 1,
            MaxThreads = 1,
            Likelihood = LikelihoodKind.NearestNeighbor,
        };
        LearnedClusters.Infer(Regression.Fit(data, "y ~ x", new() { MaxThreads = 1 }), "x", Locations.Geographic("lon", "lat"), options);
    }
}
