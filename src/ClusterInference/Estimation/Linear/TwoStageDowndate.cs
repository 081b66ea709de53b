using ClusterInference.Numerics;

namespace ClusterInference.Estimation.Linear;

/// <summary>
/// 2SLS without one cluster. Vectors are coordinates in the orthonormal basis of the c controls and then the q instruments. With
/// F as in <see cref="Downdate"/>, what is left of the instruments' variation beyond the controls is (F_ZZ)⁻¹. If γ and Π are the
/// instruments' coordinates in the downdated regressions of the residuals and of the endogenous regressors, those regressors'
/// coefficients move by δ = (Π′F_ZZ⁻¹Π)⁻¹Π′F_ZZ⁻¹γ.
/// </summary>
internal sealed class TwoStageDowndate
{
    // A combination of instruments survives the omission when less than this share of its squared length is lost with the cluster.
    private const double Survives = 1 - Tolerances.FullLeverage;

    // An endogenous regressor is unidentified when the remaining clusters keep less than this share of its fitted variation.
    private const double LeastVariation = 1e-12;

    private readonly ClusterLeverage leverage;
    private readonly int controls;
    private readonly int width;

    // For each instrument, its part in the directions that only this cluster identifies; and the spectrum of those parts' q × q block.
    private readonly double[][] lost;
    private readonly Spectrum loss;

    // E, the surviving combinations of instruments, by columns; FE; and the Cholesky factor of F_ZZ = E′FE.
    private readonly double[][] usable;
    private readonly double[][] usableImage;
    private readonly double[][] weight;

    private TwoStageDowndate(ClusterLeverage leverage, int controls, int width)
    {
        (this.leverage, this.controls, this.width) = (leverage, controls, width);

        // Instruments may live in this cluster alone, as judges do in a court.
        double[][] instruments = [.. Enumerable.Range(controls, width - controls).Select(j => Vectors.Unit(width, j))];
        lost = Array.ConvertAll(instruments, leverage.Lost);
        loss = Spectrum.Of([.. lost.Select(column => column[controls..width])]);
        usable = [.. loss.Directions.Where((_, j) => loss.Values[j] < Survives).Select(mix => Vectors.Combine(instruments, mix, width))];

        usableImage = Array.ConvertAll(usable, leverage.Inverse);
        weight = Array.ConvertAll(usableImage, OnInstruments);
        Triangular.Cholesky(weight, _ => 0);
    }

    /// <param name="model">The 2SLS model.</param>
    /// <param name="stages">Its residuals, then each endogenous regressor, regressed on the controls and instruments.</param>
    /// <param name="block">The cluster's rows of those regressions' basis.</param>
    public static Omission Omit(LinearModel model, LinearModel[] stages, HatBlock block)
    {
        var downdate = new TwoStageDowndate(new ClusterLeverage(block), model.Terms.Exogenous.Length, stages[0].Width);
        double[][] coordinates = Array.ConvertAll(stages, stage => downdate.WithoutCluster(stage, block));
        if (downdate.EndogenousChange(model, coordinates) is not { } endogenous)
            return Omission.OfEverything(model.Width);

        double[] remaining = Vectors.Less(coordinates[0], coordinates[1..], endogenous);
        double[] exogenous = stages[0].Bread.Coefficients(downdate.OnControlsAlone(remaining));
        return new Omission(model.Bread.Coordinates([.. exogenous, .. endogenous]), downdate.Loses);
    }

    private double[] WithoutCluster(LinearModel stage, HatBlock block) =>
        Vectors.Difference(stage.Bread.Coordinates(stage.Coefficients), leverage.Inverse(block.Project(stage.Scores.Residuals)));

    /// <summary>δ; null if the remaining clusters do not identify it.</summary>
    private double[]? EndogenousChange(LinearModel model, double[][] coordinates)
    {
        double[][] weighted = Array.ConvertAll(coordinates, stage => Triangular.SolveTransposed(weight, OnInstruments(stage)));
        (double[] ofResiduals, double[][] ofRegressors) = (weighted[0], weighted[1..]);
        double[][] normal = Vectors.Gram(ofRegressors);
        int rank = Triangular.Cholesky(normal, j => LeastVariation * Math.Pow(model.Bread.Pivot(controls + j), 2));
        return rank < normal.Length ? null : Triangular.SolveNormal(normal, Vectors.Multiply(ofRegressors, ofResiduals));
    }

    /// <summary>A regression's c coordinates once the instruments are taken out of it: v − FE F_ZZ⁻¹E′v, by the partitioned inverse.</summary>
    private double[] OnControlsAlone(double[] coordinates)
    {
        double[] slopes = Triangular.SolveNormal(weight, OnInstruments(coordinates));
        return WithoutLostInstruments(Vectors.Less(coordinates, usableImage, slopes))[..controls];
    }

    /// <summary>Moves a vector along the lost directions, which changes no fitted value, until no lost instrument has a part in it.</summary>
    private double[] WithoutLostInstruments(double[] vector) =>
        Vectors.Less(vector, lost, loss.Apply(value => value < Survives ? 0 : 1 / value, vector[controls..width]));

    private double[] OnInstruments(double[] vector) => Vectors.Multiply(usable, vector);

    // The model and its stages share the controls' part of R, and with it those coordinates of a direction.
    private bool Loses(Target target)
    {
        double[] unidentified = WithoutLostInstruments(leverage.Lost(target.Direction[..controls]));
        return Vectors.Norm(unidentified) > Tolerances.LostShare * Vectors.Norm(target.Direction);
    }
}
