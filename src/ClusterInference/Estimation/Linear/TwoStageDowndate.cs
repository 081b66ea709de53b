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

    // A vector adds no direction to a basis that leaves less than this share of its length, which is close to rounding.
    private const double NewDirection = 1e-13;

    private readonly ClusterLeverage leverage;
    private readonly int controls;

    // Orthonormal combinations of the instruments, as many as the omission involves.
    private readonly double[][] instruments;

    // For each of those, its part in the directions that only this cluster identifies; and the spectrum of those parts' own block.
    private readonly double[][] lost;
    private readonly Spectrum loss;

    // E, the surviving combinations of instruments, by columns; FE; and the Cholesky factor of F_ZZ = E′FE.
    private readonly double[][] usable;
    private readonly double[][] usableImage;
    private readonly double[][] weight;

    private TwoStageDowndate(ClusterLeverage leverage, int controls, double[][] instruments)
    {
        (this.leverage, this.controls, this.instruments) = (leverage, controls, instruments);
        int width = instruments[0].Length;

        // Instruments may live in this cluster alone, as judges do in a court.
        lost = Array.ConvertAll(instruments, leverage.Lost);
        loss = Spectrum.Of([.. lost.Select(column => Vectors.Multiply(instruments, column))]);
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
        int controls = model.Terms.Exogenous.Length;
        var downdate = new TwoStageDowndate(new ClusterLeverage(block), controls, InvolvedInstruments(stages, block, controls));
        double[][] coordinates = Array.ConvertAll(stages, stage => downdate.WithoutCluster(stage, block));
        if (downdate.EndogenousChange(model, coordinates) is not { } endogenous)
            return Omission.OfEverything(model.Width);

        double[] remaining = Vectors.Less(coordinates[0], coordinates[1..], endogenous);
        double[] exogenous = stages[0].Bread.Coefficients(downdate.OnControlsAlone(remaining));

        // Only a cluster that loses something keeps its matrices in memory.
        Func<Target, bool> loses = downdate.leverage.HasLost ? downdate.Loses : static _ => false;
        return new Omission(model.Bread.Coordinates([.. exogenous, .. endogenous]), loses);
    }

    /// <summary>
    /// F is the identity on every combination of instruments that is orthogonal to the cluster's rows. So a cluster with fewer rows than
    /// there are instruments needs only the span of its rows and of the stages' coordinates, and nothing of size q × q.
    /// </summary>
    private static double[][] InvolvedInstruments(LinearModel[] stages, HatBlock block, int controls)
    {
        int width = stages[0].Width;
        if (block.Rows.Length + stages.Length >= width - controls)
            return [.. Enumerable.Range(controls, width - controls).Select(j => Vectors.Unit(width, j))];

        double[] Row(int i) => [.. Enumerable.Range(0, width).Select(j => block.Regressor(j)[i])];
        IEnumerable<double[]> coordinates = stages.Select(stage => stage.Bread.Coordinates(stage.Coefficients));
        var basis = new List<double[]>();
        foreach (double[] vector in coordinates.Concat(Enumerable.Range(0, block.Rows.Length).Select(Row)))
        {
            // Gram–Schmidt on the instruments' part, with a second pass for what rounding left.
            Array.Clear(vector, 0, controls);
            double length = Vectors.Norm(vector);
            foreach (double[] earlier in basis.Concat(basis))
                Vectors.AddScaled(vector, -Vectors.Dot(earlier, vector), earlier);
            if (Vectors.Norm(vector) is var left && left > NewDirection * length)
                basis.Add(Vectors.Scaled(vector, 1 / left));
        }

        return [.. basis];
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
        Vectors.Less(vector, lost, loss.Apply(value => value < Survives ? 0 : 1 / value, Vectors.Multiply(instruments, vector)));

    private double[] OnInstruments(double[] vector) => Vectors.Multiply(usable, vector);

    // The model and its stages share the controls' part of R, and with it those coordinates of a direction.
    private bool Loses(Target target)
    {
        double[] unidentified = WithoutLostInstruments(leverage.Lost(target.Direction[..controls]));
        return Vectors.Norm(unidentified) > Tolerances.LostShare * Vectors.Norm(target.Direction);
    }
}
