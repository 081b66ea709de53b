using ClusterInference.Numerics;

namespace ClusterInference.Data;

/// <summary>One column of a model.</summary>
internal sealed record NamedVector(string Name, double[] Values)
{
    public Lineage Lineage { get; init; } = Lineage.None;

    /// <summary>The levels that it marks: one for each category in its term.</summary>
    public Dummy[] Dummies { get; init; } = [];

    /// <summary>Whether it is one level's dummy, alone or in a product.</summary>
    public bool IsDummy => Dummies.Length > 0;

    public NamedVector Take(int[] rows) => this with { Values = Vectors.Gather(Values, rows) };
}
