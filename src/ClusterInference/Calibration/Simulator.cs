using ClusterInference.Dependence;
using ClusterInference.FewClusters;
using ClusterInference.FewClusters.Simulation;

namespace ClusterInference.Calibration;

/// <summary>Simulates any <see cref="ClusterTest"/> under one covariance of the errors. It may be used from several threads.</summary>
internal sealed class Simulator
{
    private readonly Recipe recipe;
    private readonly NormalDraws draws;
    private readonly Dictionary<TestForm, EvidenceCovariance> covariances;

    public Simulator(Recipe recipe, ErrorModel errors, NormalDraws draws)
    {
        (this.recipe, Errors, this.draws) = (recipe, errors, draws);
        covariances = recipe.Forms.ToDictionary(form => form, form => new EvidenceCovariance(recipe.Target, errors, form));
    }

    public ErrorModel Errors { get; }

    public EvidenceCovariance Covariance(TestForm form) => covariances[form];

    /// <summary>The same draws under another covariance.</summary>
    public Simulator Under(ErrorModel other) => new(recipe, other, draws);

    /// <summary>A test's size and threshold, and its power against some alternatives.</summary>
    public SimulatedTest Simulate(ClusterTest test, params double[] shifts)
    {
        NormalForms distribution = test.Forms(covariances[test.Form]);
        return test.Simulate(draws.Of(distribution), distribution, draws.Count, shifts, recipe.Options);
    }
}
