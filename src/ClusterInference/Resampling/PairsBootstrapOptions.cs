namespace ClusterInference.Resampling;

/// <summary>The hypothesis, draws and seed of <see cref="PairsBootstrap"/>.</summary>
public sealed record PairsBootstrapOptions : ResamplingOptions;
