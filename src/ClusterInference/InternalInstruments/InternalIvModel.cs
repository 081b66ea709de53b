namespace ClusterInference.InternalInstruments;

/// <summary>Which equation the controls and effects are assumed to get right.</summary>
public enum InternalIvModel
{
    /// <summary>The outcome's, as in a dynamic panel. Unless levels are centred, a constant added to the regressor changes the estimate.</summary>
    Outcome,

    /// <summary>The regressor's, as in an experiment. Unless levels are centred, a constant added to the outcome changes the estimate.</summary>
    Design,

    /// <summary>Either one. It gives up some information, and neither constant changes the estimate.</summary>
    DoublyRobust,
}
