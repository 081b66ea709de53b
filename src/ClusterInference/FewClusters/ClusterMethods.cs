using ClusterInference.Data;
using ClusterInference.Estimation;

namespace ClusterInference.FewClusters;

/// <summary>The one place that says which test each <see cref="FewClusterMethod"/> stands for.</summary>
internal static class ClusterMethods
{
    /// <summary>Whether the method estimates the coefficient in each cluster alone, so that the clusters must identify it.</summary>
    public static bool FitsClustersAlone(this FewClusterMethod method) => method != FewClusterMethod.Cce;

    public static string Label(this FewClusterMethod method, TestForm form, bool instrumented)
    {
        string name = method.ToString().ToUpperInvariant();
        if (form == TestForm.AndersonRubin)
            return name + " (Anderson-Rubin)";
        return instrumented ? name + " (Wald)" : name;
    }

    /// <summary>The method's test on some clusters.</summary>
    /// <param name="method">The method.</param>
    /// <param name="target">The coefficient.</param>
    /// <param name="partition">The clusters.</param>
    /// <param name="form">Wald or Anderson–Rubin.</param>
    /// <param name="evidence">Gives the clusters' own estimates, if the method needs them.</param>
    public static ClusterTest On(
        this FewClusterMethod method,
        Target target,
        Partition partition,
        TestForm form,
        Func<ClusterEvidence> evidence
    ) =>
        method switch
        {
            FewClusterMethod.Im => new ImTest(evidence()),
            FewClusterMethod.Crs => new CrsTest(evidence()),
            _ => new CceTest(target, partition, form),
        };
}
