using ClusterInference.Guards;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.FewClusters;

/// <summary>Which few-cluster test to run. The seed matters only to CRS above 20 clusters, where sign changes are sampled.</summary>
public record FewClusterOptions : SimulationOptions, IPreset<FewClusterOptions>
{
    /// <summary>Creates the default options.</summary>
    public FewClusterOptions() { }

    /// <summary>Copies a preset, for languages such as F# that have no <c>with</c> and set properties as they construct.</summary>
    /// <param name="preset">The options to start from.</param>
    public FewClusterOptions(IPreset<FewClusterOptions> preset)
        : this(preset.Options) { }

    FewClusterOptions IPreset<FewClusterOptions>.Options => this;

    /// <summary>The paper's recipe, which tests instrumented coefficients in the Wald form.</summary>
    public static FewClusterOptions Published { get; } = new() { Form = TestForm.Wald };

    /// <summary>The test to report. Default IM.</summary>
    public FewClusterMethod Method { get; init; }

    /// <summary>Wald or Anderson–Rubin. Default: Anderson–Rubin wherever it applies.</summary>
    public TestForm Form { get; init; }

    /// <summary>
    /// For logit, whether IM and CRS take <see cref="ClusterEstimates.CurvatureBias"/> off the clusters' estimates. On
    /// given clusters the default is the textbook test, false, with a warning when the bias matters. Calibrated tests default to true.
    /// </summary>
    public bool CorrectCurvature { get; init; }

    internal override void Validate()
    {
        base.Validate();
        Guard.Defined(Method, Setting.Of(nameof(Method)));
        Guard.Defined(Form, Setting.Of(nameof(Form)));
    }

    internal override Fields Settings() =>
        base.Settings()
            .With(
                new()
                {
                    ["method"] = Method,
                    ["form"] = Form,
                    ["correctCurvature"] = CorrectCurvature,
                }
            );
}
