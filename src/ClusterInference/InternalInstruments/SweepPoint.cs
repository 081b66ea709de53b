namespace ClusterInference.InternalInstruments;

/// <summary>One cutoff or length of feedback in a sweep.</summary>
public sealed class SweepPoint
{
    internal SweepPoint(double value, InternalIvResult? result) => (Value, Result) = (value, result);

    /// <summary>The cutoff or length.</summary>
    public double Value { get; }

    /// <summary>The analysis there; null when no identifying variation is left.</summary>
    public InternalIvResult? Result { get; }
}
