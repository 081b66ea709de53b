namespace ClusterInference.Calibration;

/// <summary>The correlation of pairs of rows at about one distance, in the data and under the fitted covariance.</summary>
public sealed class CorrelationBin
{
    internal CorrelationBin(double distance, int pairs, double empirical, double fitted) =>
        (Distance, Pairs, Empirical, Fitted) = (distance, pairs, empirical, fitted);

    /// <summary>The pairs' mean distance.</summary>
    public double Distance { get; }

    /// <summary>The number of pairs, from an even sample of the rows when they are many.</summary>
    public int Pairs { get; }

    /// <summary>The correlation of the scaled residuals, or of the scores if the covariance was fitted to those.</summary>
    public double Empirical { get; }

    /// <summary>What the fitted covariance predicts for the same pairs, allowing for the regressors that were projected out.</summary>
    public double Fitted { get; }
}
