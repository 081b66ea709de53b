namespace ClusterInference.Data.Formulas;

/// <summary>One column of a model, before it has values: the product of its parts. The intercept has none.</summary>
/// <param name="Name">Its coefficient's name.</param>
/// <param name="Lineage">The term that it comes from.</param>
/// <param name="Parts">Each factor, with the level whose dummy is meant, or null for the factor's own numbers.</param>
internal sealed record TermColumn(string Name, Lineage Lineage, (Expression Factor, int? Level)[] Parts)
{
    /// <summary>The levels that it marks: one for each category in its term.</summary>
    public Dummy[] Dummies { get; init; } = [];

    public bool HasDummy => Dummies.Length > 0;

    /// <summary>Whether no row can be in both, because they are dummies of two levels of one category.</summary>
    public bool Excludes(TermColumn other) =>
        Parts.Any(own =>
            other.Parts.Any(part => part.Factor.Code == own.Factor.Code && (part.Level, own.Level) is ({ } a, { } b) && a != b)
        );
}
