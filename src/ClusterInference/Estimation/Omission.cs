namespace ClusterInference.Estimation;

/// <summary>What leaving out one cluster does to the estimates.</summary>
/// <param name="Change">R(θ̂₋g − θ̂). What only that cluster identifies keeps its full-sample value.</param>
/// <param name="Loses">Whether a contrast is unidentified without the cluster.</param>
internal sealed record Omission(double[] Change, Func<Target, bool> Loses)
{
    /// <summary>For a cluster without which the model cannot be fitted at all.</summary>
    public static Omission OfEverything(int width) => new(new double[width], _ => true);
}
