namespace ClusterInference.InternalInstruments;

/// <summary>Which equation the controls and effects are assumed to get right.</summary>
public enum InternalIvModel
{
    /// <summary>The outcome's, as in a dynamic panel. The estimate can change when a constant is added to the regressor.</summary>
    Outcome,

    /// <summary>The regressor's, as in an experiment. The estimate can change when a constant is added to the outcome.</summary>
    Design,

    /// <summary>Either one. It gives up some information, and neither constant changes the estimate.</summary>
    DoublyRobust,
}
