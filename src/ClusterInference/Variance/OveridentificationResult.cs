using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Variance;

/// <summary>A test that all the instruments of a 2SLS fit point to the same coefficients.</summary>
[TypeFormatterSource]
public sealed class OveridentificationResult : IDescribed
{
    // A direction with less than this share of its variance left by the earlier ones makes the covariance singular.
    private const double RankTolerance = 1e-11;

    private const double UsualLevel = 0.05;

    private OveridentificationResult(string method, double statistic, int degrees, InferenceWarning[] warnings) =>
        (Method, Statistic, DegreesOfFreedom, Warnings) = (method, statistic, degrees, warnings.AsReadOnly());

    /// <summary><c>Sargan</c>, or <c>Hansen's J</c> with the covariance that weights it.</summary>
    public string Method { get; }

    /// <summary>The chi-squared statistic.</summary>
    public double Statistic { get; }

    /// <summary>The instruments less the endogenous regressors.</summary>
    public int DegreesOfFreedom { get; }

    /// <summary>The p-value. A small one says that some instrument is invalid, or that the effect varies.</summary>
    public double PValue => Tail(Statistic, DegreesOfFreedom);

    /// <summary>What a reader should know before trusting it.</summary>
    public IReadOnlyList<InferenceWarning> Warnings { get; }

    /// <summary>The test in a line, with its warnings, in any culture.</summary>
    public override string ToString() => new OveridentificationDescription(this).ToString();

    Description IDescribed.Describe() => new OveridentificationDescription(this);

    /// <summary>
    /// With Q an orthonormal basis of the controls and instruments, the moments are c = Q′û. Two-step GMM's minimum is
    /// J = (N′c)′(N′SN)⁻¹(N′c), where S is their covariance and N spans the directions that the regressors' fit leaves. So S need
    /// not be invertible, as it is not when the controls outnumber the clusters. Sargan's statistic takes S = I · û′û / n.
    /// </summary>
    internal static OveridentificationResult Of(RegressionFit fit, LinearModel model, StandardErrors errors)
    {
        int degrees = model.Terms.Instruments.Length - model.Terms.Endogenous.Length;
        if (degrees == 0)
            throw Guard.Invalid(
                $"The model has as many instruments as endogenous regressors, {model.Terms.Instruments.Length}, so nothing is left to test. The test needs another instrument."
            );
        if (model.IsPerfect)
            throw Guard.Invalid(
                $"The model fits '{model.Terms.Outcome.Name}' perfectly, so its instruments cannot be tested. Check whether a regressor is the outcome in another form."
            );

        LinearModel stage = model.ResidualStage();
        double[][] directions = SpareDirections(model, stage);
        double[] moments = Vectors.Multiply(directions, stage.Bread.Coordinates(stage.Coefficients));
        (CovarianceEstimate own, ModelChecks checks) = errors.Estimate(fit);
        if (errors == StandardErrors.Classical)
        {
            // Absorbed levels are not counted as rows, or the test would reject too often in a short panel.
            double variance = model.Scores.ResidualSquares / (model.Observations - (model.Rank - model.Width));
            return new("Sargan", Vectors.Dot(moments, moments) / variance, degrees, checks.Warnings([]));
        }

        StandardErrors plain = errors.Uncorrected;
        CovarianceEstimate estimate = plain.Estimate(stage.WithResiduals(model.Scores.Residuals), fit.Sample);
        double[][] covariance = [.. directions.Select(row => Vectors.Multiply(directions, Vectors.Multiply(estimate.Meat, row)))];
        double largest = covariance.Select((row, at) => row[at]).Max();
        int? clusters = own.Allows.ClusterCount;
        if (clusters <= degrees || Triangular.Cholesky(covariance, _ => RankTolerance * largest) < degrees)
            throw Guard.Invalid(
                $"The {plain.Name} covariance of the {degrees} overidentifying restrictions is singular{(clusters <= degrees ? $", or leaves nothing to test, with only {clusters} clusters" : "")}. Use fewer instruments."
            );
        double[] standardized = Triangular.SolveTransposed(covariance, moments);
        return new(
            $"Hansen's J ({plain.Name})",
            Vectors.Dot(standardized, standardized),
            degrees,
            checks.Warnings([.. estimate.Warnings, .. Ceiling(clusters, degrees)])
        );
    }

    private static double Tail(double statistic, int degrees) => Tails.F(statistic / degrees, degrees, double.PositiveInfinity);

    /// <summary>J cannot exceed the number of clusters.</summary>
    private static IEnumerable<InferenceWarning> Ceiling(int? clusters, int degrees)
    {
        if (clusters is { } count && Tail(count / 2.0, degrees) > UsualLevel)
            yield return InferenceWarning.Of(
                WarningKind.FewClusters,
                $"Hansen's J cannot exceed the number of clusters, {count}, so with {degrees} restrictions it has little or no power. A large p-value is no evidence for the instruments."
            );
    }

    /// <summary>N: orthonormal directions among the instruments' coordinates that are orthogonal to every first stage.</summary>
    private static double[][] SpareDirections(LinearModel model, LinearModel stage)
    {
        int controls = model.Terms.Exogenous.Length,
            count = model.Terms.Instruments.Length;
        double[][] fitted =
        [
            .. model.Terms.Endogenous.Select(model.FirstStage).Select(first => first.Bread.Coordinates(first.Coefficients)[controls..]),
        ];
        double[][] basis = LinearModel
            .Of(new double[count], [.. fitted, .. Enumerable.Range(0, count).Select(at => Vectors.Unit(count, at))])
            .Scores.Basis();
        return [.. basis.Skip(fitted.Length).Select(direction => (double[])[.. new double[stage.Width - count], .. direction])];
    }
}
