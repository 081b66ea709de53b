namespace ClusterInference.Calibration;

/// <summary>What the covariance behind the simulated size and power is fitted to.</summary>
public enum CalibrationModel
{
    /// <summary>The regression's errors, with a nugget and a scale for each row, by restricted likelihood.</summary>
    Residuals,

    /// <summary>The coefficient's scores, as in the paper.</summary>
    Scores,
}
