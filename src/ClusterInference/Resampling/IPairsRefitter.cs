namespace ClusterInference.Resampling;

/// <summary>Refits a model with each cluster repeated some number of times.</summary>
internal interface IPairsRefitter
{
    /// <summary>θ* − θ̂ and the sample's own CR0 standard error; null when the sample gives no estimate.</summary>
    /// <param name="copies">How often each cluster is drawn, in the order of the draws.</param>
    (double Change, double Error)? Refit(double[] copies);
}
