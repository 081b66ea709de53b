using System.Collections.Concurrent;
using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.Numerics;

namespace ClusterInference.FewClusters;

/// <summary>
/// The small normal distributions that IM, CRS and CCE follow under a fitted covariance Σ. Given the regressors, each statistic is a
/// function of a few linear forms Au in the errors, so their covariance AΣA′ is all that a simulation needs.
/// </summary>
internal sealed class EvidenceCovariance
{
    private readonly ErrorModel errors;

    // The regression whose errors Σ describes, each row's weight a in the tested coefficient there, and its regressors' basis Q.
    private readonly LinearModel estimator;
    private readonly double[] influence;
    private readonly Lazy<double[][]> basis;

    // IM and CRS share their forms.
    private readonly ConcurrentDictionary<ClusterFits, double[][]> ofClusters = [];
    private double? standardError;

    public EvidenceCovariance(Target target, ErrorModel errors, TestForm form)
    {
        (this.errors, Form) = (errors, form);
        Target simulated = Simulated(target);
        (estimator, influence) = (simulated.Model.Linearized, simulated.Influence);
        basis = new(estimator.Scores.Basis);
        Slope = form == TestForm.AndersonRubin && !errors.ModelsScores ? Math.Abs(target.Reduced!.FirstStage.Coefficients[^1]) : 1;
    }

    public TestForm Form { get; }

    /// <summary>How far the evidence moves with the coefficient: by the first stage in a reduced form, and otherwise one for one.</summary>
    public double Slope { get; }

    /// <summary>The full-sample estimate's standard error, by which alternatives are spaced: √(a′Σa), or White's for the scores.</summary>
    public double StandardError =>
        standardError ??= errors.ModelsScores
            ? Vectors.Norm(errors.Values) / estimator.Count
            : Math.Sqrt(errors.CovarianceOf(new LinearForms([influence]))[0][0]);

    /// <summary>The clusters in the order of their first places. They take the common draws in it, so that labels change nothing.</summary>
    public IEnumerable<int> DrawOrder(Partition partition) =>
        errors.Layout.Order.Select(row => partition.Codes[row]).Distinct().Take(partition.ClusterCount);

    /// <summary>For IM and CRS: the lower triangle of the G × G covariance of the clusters' evidence.</summary>
    public double[][] OfClusterEstimates(ClusterFits fits) =>
        ofClusters.GetOrAdd(fits, _ => errors.CovarianceOf(new LinearForms([], fits.Partition, RowWeights(fits))));

    /// <summary>
    /// For CCE: the (G + 1) × (G + 1) covariance of the estimate's error a′u and the clusters' scores a_g′Mu, where a_g is a on
    /// cluster g's rows and zero elsewhere.
    /// </summary>
    public double[][] OfClusteredStatistic(Partition partition)
    {
        if (estimator.Terms.Effects.Any(effect => !effect.Levels.IsNestedIn(partition)))
            return errors.CovarianceOf(new LinearForms([influence, .. partition.Pieces(influence).Select(estimator.AnnihilateTransposed)]));

        // Without effects that cross clusters, M′a_g = a_g − Q m_g with m_g = R⁻ᵀX′a_g. So every form is a mix of the G pieces a_g
        // and the k columns of Q, and one product with Σ serves them all.
        double[][] ofParts = Vectors.Symmetric(errors.CovarianceOf(new LinearForms(basis.Value, partition, influence)));
        double[][] regressorSums = [.. estimator.Regressors.Select(regressor => partition.Sum(regressor, influence))];
        double[][] moments = Vectors.Transpose(estimator.Bread.ToBasis(regressorSums));

        int count = partition.ClusterCount;
        double[] ofEstimate = [.. Vectors.Filled(count, 1), .. new double[estimator.Width]];
        double[] OfScore(double[] moment, int cluster) => [.. Vectors.Unit(count, cluster), .. Vectors.Scaled(moment, -1)];
        double[][] mixes = [ofEstimate, .. moments.Select(OfScore)];
        return [.. mixes.Select(mix => Vectors.Multiply(mixes, Vectors.Multiply(ofParts, mix)))];
    }

    /// <summary>Each row's weight in its cluster's evidence. For the scores, that evidence is their mean.</summary>
    private double[] RowWeights(ClusterFits fits) =>
        errors.ModelsScores ? Array.ConvertAll(fits.Partition.Codes, cluster => 1.0 / fits.Partition.Sizes[cluster]) : fits.Influence(Form);

    private Target Simulated(Target target)
    {
        // Scores are simulated as the errors of a regression on a constant.
        if (errors.ModelsScores)
            return Target.Of(target.Fit, LinearModel.Of(errors.Values, [Vectors.Filled(errors.Values.Length, 1)]), 0);
        return Form == TestForm.AndersonRubin ? target.Reduced!.Outcome : target;
    }
}
