namespace ClusterInference.Data;

/// <summary>What a model is made of: its columns and effects on the rows in use, as the data hold them.</summary>
internal record Terms(NamedVector Outcome, NamedVector[] Exogenous, NamedVector[] Endogenous, NamedVector[] Instruments, Effect[] Effects)
{
    public const string Intercept = "(Intercept)";

    /// <summary>The categories that enter as regressors of their own, each a set of dummies. A part of the rows does not keep them.</summary>
    public Effect[] Categories { get; init; } = [];

    /// <summary>
    /// Whether the constant is among the columns and effects by construction. In a badly scaled model, such as a polynomial in years,
    /// rounding can hide that from a numerical test.
    /// </summary>
    public bool HasConstant =>
        Effects.Length + Categories.Length + (Tally?.Categories.Length ?? 0) > 0 || Exogenous.Any(column => column.Name == Intercept);

    /// <summary>Null unless the rows are stand-ins for moments. A part of the rows does not keep it.</summary>
    public RowTally? Tally { get; init; }

    public int Count => Outcome.Values.Length;

    /// <summary>The regressors in the order of their coefficients.</summary>
    public NamedVector[] Regressors => [.. Exogenous, .. Endogenous];
}
