using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.FewClusters;

/// <summary>Which few-cluster test to run. The seed matters only to CRS above 20 clusters, where sign changes are sampled.</summary>
public record FewClusterOptions : SimulationOptions
{
    /// <summary>The paper's recipe, which tests instrumented coefficients in the Wald form.</summary>
    public static FewClusterOptions Published { get; } = new() { Form = TestForm.Wald };

    /// <summary>The test to report. Default IM.</summary>
    public FewClusterMethod Method { get; init; }

    /// <summary>Wald or Anderson–Rubin. Default: Anderson–Rubin wherever it applies.</summary>
    public TestForm Form { get; init; }

    internal override void Validate()
    {
        base.Validate();
        Guard.Defined(Method, nameof(Method));
        Guard.Defined(Form, nameof(Form));
    }
}
