using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Variance;

namespace ClusterInference.InternalInstruments;

/// <summary>The estimate and Anderson–Rubin test for one fit, under any number of patterns.</summary>
internal sealed class InternalIvEstimator
{
    private readonly RegressionFit fit;
    private readonly InternalIvOptions options;
    private readonly Partition clusters;
    private readonly Annihilator annihilator;
    private readonly string name;

    // The statistic is Z = instrumentSide′ A (outcome − β · regressor), each possibly centred; A is blind to that centring.
    private readonly double[] instrumentSide,
        regressor,
        outcome;
    private readonly double regressorSpread;

    public InternalIvEstimator(RegressionFit fit, string coefficient, Grouping grouping, InternalIvOptions options)
    {
        ArgumentNullException.ThrowIfNull(fit);
        ArgumentNullException.ThrowIfNull(grouping);
        Solution solution = fit.Solution;
        if (solution.IsInstrumented)
            throw Guard.Invalid($"Internal instruments replace outside ones, but the fit has instruments. Fit the model by OLS.");
        int index = fit.IndexOf(coefficient);
        (this.fit, this.options, clusters, name) = (fit, options, grouping.Clusters(fit.Sample), solution.Names[index]);
        Design design = solution.Design;
        annihilator = new Annihilator(
            LeastSquares.Solve(design with { Exogenous = [.. design.Exogenous.Where((_, j) => j != index)] }, solution),
            clusters
        );

        double[] x = Vectors.Times(design.Exogenous[index].Values, solution.RootWeights),
            y = Vectors.Times(design.Outcome.Values, solution.RootWeights);
        double[] centered = annihilator.Apply(x);
        regressorSpread = Vectors.Norm(centered);
        instrumentSide = options.CenterVariance && options.Model != InternalIvModel.Outcome ? centered : x;
        (regressor, outcome) =
            options.CenterVariance && options.Model != InternalIvModel.Design ? (centered, annihilator.Apply(y)) : (x, y);
        LeastSquaresTest = WaldTests.Test(
            fit,
            "OLS (CR1)",
            ClusterVariance.OneWay(solution, clusters, corrected: true),
            name,
            solution.Unit(index),
            options
        );
    }

    public TestResult LeastSquaresTest { get; }

    /// <summary>Null when no identifying variation is left.</summary>
    public InternalIvResult? TryRun(Exclusion exclusion)
    {
        var warnings = new List<InferenceWarning>();
        var leaveOut = new LeaveOutOperator(
            annihilator,
            exclusion.OpenPairs(fit.Sample, clusters, options.Model == InternalIvModel.Design, warnings),
            options.Model
        );
        if (leaveOut.OpenPairs == 0 && !exclusion.IsStrict)
            warnings.Add(
                InferenceWarning.Of(
                    WarningKind.PatternIncomplete,
                    $"The pattern opens no pair within any cluster, so this estimate is OLS, bias included. Check its units of time or distance, and the clusters."
                )
            );
        double[] instrument = leaveOut.Apply(instrumentSide, transposed: true);
        double denominator = Vectors.Dot(instrument, regressor);
        if (leaveOut.Trace < 1e-6 || Math.Abs(denominator) <= 1e-9 * regressorSpread * regressorSpread)
            return null;

        // Zeroing cluster g lowers x′AU by x_g′(AU)_g + (A′x)_g′U_g − x_g′A_gg U_g.
        double[] Terms(double[] errors) =>
            options.Variance == InternalIvVariance.Cluster
                ? clusters.Sum(instrument, errors)
                : Vectors.Combine(
                    [
                        clusters.Sum(instrumentSide, leaveOut.Apply(errors)),
                        clusters.Sum(instrument, errors),
                        leaveOut.WithinClusters(instrumentSide, errors),
                    ],
                    [1, 1, -1],
                    clusters.ClusterCount
                );
        double estimate = Vectors.Dot(instrument, outcome) / denominator;
        double[] residuals = Vectors.Combine([outcome, regressor], [1, -estimate], outcome.Length),
            terms = Terms(residuals);
        if (fit.Solution.IsPerfect || fit.Solution.Spread(terms, instrument) == 0)
            Array.Clear(terms);

        var ratio = new LinearRatio(estimate, denominator, terms, Terms(regressor));
        TestResult test = StudentTest.Run("Internal IV", name, ratio, double.PositiveInfinity, options) with
        {
            StandardError = Vectors.Norm(terms) / Math.Abs(denominator),
        };
        if (options.Alternative == Alternative.TwoSided)
            test = test with { Statistic = test.Statistic * test.Statistic, DegreesOfFreedom = 1 };
        test = fit.Stamp(
            test.Warn([.. warnings, .. ratio.Warnings(options.Alternative), .. ClusterWarnings(terms)]),
            clusters.ClusterCount
        );
        return new InternalIvResult(fit, exclusion, test, LeastSquaresTest, leaveOut, instrument);
    }

    private IEnumerable<InferenceWarning> ClusterWarnings(double[] terms)
    {
        int largest = Enumerable.Range(0, terms.Length).MaxBy(g => Math.Abs(terms[g]));
        double share = terms[largest] * terms[largest] / Vectors.Dot(terms, terms);
        if (share > 1.0 / 3)
            yield return InferenceWarning.Of(
                WarningKind.DominantCluster,
                $"Cluster '{clusters.Labels[largest]}' supplies {100 * share:F0}% of the variance, so the chi-squared approximation is doubtful. Check whether the result holds without it."
            );
        if (terms.Length < 20)
            yield return InferenceWarning.Of(
                WarningKind.FewClusters,
                $"The chi-squared approximation needs many clusters, and there are {terms.Length}."
            );
    }
}
