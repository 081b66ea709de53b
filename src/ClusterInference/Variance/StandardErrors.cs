using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Spatial;

namespace ClusterInference.Variance;

/// <summary>
/// How to estimate the covariance of the coefficients. Each works with weights and absorbed effects. The classical
/// estimate, HC2, HC3 and CR2 are for OLS and 2SLS; the others are for every model.
/// </summary>
public sealed class StandardErrors
{
    private const string ForRows = "Use HC1.";

    private readonly Func<FittedModel, Sample, CovarianceEstimate> estimate;
    private readonly string detail;

    private StandardErrors(string name, string detail, Func<FittedModel, Sample, CovarianceEstimate> estimate) =>
        (Name, this.detail, this.estimate) = (name, detail, estimate);

    /// <summary>Independent errors of equal variance.</summary>
    public static StandardErrors Classical { get; } =
        new("Classical", "", (model, _) => RowVariance.Classical(model.RequireLinear("The classical covariance", ForRows)));

    /// <summary>White's heteroskedasticity-robust estimate, uncorrected.</summary>
    public static StandardErrors Hc0 { get; } = new("HC0", "", (model, _) => RowVariance.White(model, 1));

    /// <summary>HC0 times n / (n − k): Stata's <c>robust</c>.</summary>
    public static StandardErrors Hc1 { get; } =
        new("HC1", "", (model, _) => RowVariance.White(model, (double)model.Count / (model.Count - model.Rank)));

    /// <summary>Squared residuals divided by one minus their leverage.</summary>
    public static StandardErrors Hc2 { get; } =
        new("HC2", "", (model, _) => RowVariance.Leveraged(model.RequireLinear("HC2", ForRows), 0.5));

    /// <summary>Squared residuals divided by the square of one minus their leverage.</summary>
    public static StandardErrors Hc3 { get; } = new("HC3", "", (model, _) => RowVariance.Leveraged(model.RequireLinear("HC3", ForRows), 1));

    /// <summary>The short name, such as <c>CR1</c>.</summary>
    public string Name { get; }

    /// <summary>The plain sandwich for the same dependence, with no correction for the sample's size or for leverage.</summary>
    internal StandardErrors Uncorrected => WithoutCorrection?.Invoke() ?? Hc0;

    private Func<StandardErrors>? WithoutCorrection { get; init; }

    /// <summary>The plain clustered sandwich, with G − 1 degrees of freedom.</summary>
    /// <param name="clusters">A column's name or a partition.</param>
    public static StandardErrors Cr0(Grouping clusters) =>
        Clustered("CR0", clusters, (model, groups) => ClusterVariance.OneWay(model, groups, multiplier: 1));

    /// <summary>CR0 times G/(G − 1) · (n − 1)/(n − k), where k omits effects nested in the clusters: Stata's <c>vce(cluster)</c>.</summary>
    /// <param name="clusters">A column's name or a partition.</param>
    public static StandardErrors Cr1(Grouping clusters) =>
        Clustered("CR1", clusters, (model, groups) => new Cr1(model, groups).Covariance());

    /// <summary>Bell and McCaffrey's bias-reduced estimate, with Satterthwaite degrees of freedom.</summary>
    /// <param name="clusters">A column's name or a partition.</param>
    public static StandardErrors Cr2(Grouping clusters) =>
        Clustered("CR2", clusters, (model, groups) =>
            BellMcCaffrey.Estimate(model.RequireLinear("CR2", "Use CR3 or the wild bootstrap."), groups)
        );

    /// <summary>The cluster jackknife (G − 1)/G · Σ (θ̂₋g − θ̂)², with G − 1 degrees of freedom.</summary>
    /// <param name="clusters">A column's name or a partition.</param>
    public static StandardErrors Cr3(Grouping clusters) =>
        Clustered("CR3", clusters, (model, groups) => new Jackknife(model, groups).Covariance());

    /// <summary>Two-way clustering (Cameron, Gelbach and Miller), with the smaller G − 1 degrees of freedom.</summary>
    /// <param name="first">A column's name or a partition.</param>
    /// <param name="second">Another.</param>
    /// <param name="smallSampleCorrection">Whether to apply the CR1 multiplier, with the smaller G.</param>
    public static StandardErrors TwoWay(Grouping first, Grouping second, bool smallSampleCorrection = true)
    {
        ArgumentNullException.ThrowIfNull(first);
        ArgumentNullException.ThrowIfNull(second);
        return new(smallSampleCorrection ? "Two-way CR1" : "Two-way CR0", $", clustered by {first} and {second}", (model, sample) =>
            ClusterVariance.TwoWay(
                model,
                first.Clusters(sample.RealRows("Two-way clustering")),
                second.Clusters(sample),
                smallSampleCorrection
            )
        )
        {
            WithoutCorrection = () => TwoWay(first, second, smallSampleCorrection: false),
        };
    }

    /// <summary>Conley's spatial estimate, with no small-sample correction and normal critical values.</summary>
    /// <param name="locations">Where, and optionally when, the rows were observed.</param>
    /// <param name="cutoff">Rows farther apart are uncorrelated. In km for longitude and latitude, else in the locations' unit.</param>
    /// <param name="kernel">How pairs within the cutoff are weighted.</param>
    /// <param name="timeCutoff">Rows more periods apart are uncorrelated. Null lets rows be correlated at any lag.</param>
    public static StandardErrors Conley(
        Locations locations,
        double cutoff,
        ConleyKernel kernel = ConleyKernel.Bartlett,
        double? timeCutoff = null
    )
    {
        ArgumentNullException.ThrowIfNull(locations);
        Guard.Positive(cutoff, "The Conley cutoff");
        Guard.Defined(kernel, nameof(kernel));
        var addTime = new Setting(nameof(Locations.WithTime)) { Usage = $"call {nameof(Locations.WithTime)} on them" };
        if (timeCutoff is { } periods && !(locations.HasTime && periods >= 0 && double.IsFinite(periods)))
            throw Guard.Invalid($"The time cutoff is {periods}. It must be zero or more, and the locations need a time: {addTime}.");
        string detail = FormattableString.Invariant(
            $", {kernel} kernel to {cutoff}{(timeCutoff is null ? "" : " and lag ")}{timeCutoff} ({locations})"
        );
        return new("Conley", detail, (model, sample) =>
            new ConleyVariance(locations.Resolve(sample), cutoff, kernel, timeCutoff).Estimate(model)
        )
        {
            WithoutCorrection = () => Conley(locations, cutoff, kernel, timeCutoff),
        };
    }

    /// <summary>The name with its clusters or cutoff.</summary>
    public override string ToString() => Name + detail;

    /// <summary>Stands in a table of calibrated tests, and estimates nothing.</summary>
    internal static StandardErrors OfCalibratedTests(string name) => new(name, "", (_, _) => throw NoCovariance());

    internal static InvalidInputException NoCovariance() =>
        Guard.Invalid(
            $"Learned clusters test each coefficient on its own partition, so they give no covariance matrix. For a joint test or a combination, use Cr1 or Cr3 on one result's Partition."
        );

    internal CovarianceEstimate Estimate(FittedModel model, Sample sample) => estimate(model, sample);

    /// <summary>A fit's covariance, with the checks that go with it.</summary>
    internal (CovarianceEstimate Covariance, ModelChecks Checks) Estimate(RegressionFit fit)
    {
        CovarianceEstimate covariance = estimate(fit.Model, fit.Sample);
        return (covariance, new ModelChecks(fit, covariance.Allows, stage => estimate(stage, fit.Sample)));
    }

    private static StandardErrors Clustered(string name, Grouping clusters, Func<FittedModel, Partition, CovarianceEstimate> estimate)
    {
        ArgumentNullException.ThrowIfNull(clusters);
        return new(name, $", clustered by {clusters}", (model, sample) => estimate(model, clusters.Clusters(sample)))
        {
            WithoutCorrection = () => Cr0(clusters),
        };
    }
}
