using ClusterInference.Numerics;

namespace ClusterInference.Data;

/// <summary>One column of a model.</summary>
internal sealed record NamedVector(string Name, double[] Values)
{
    public Lineage Lineage { get; init; } = Lineage.None;

    /// <summary>Whether it is one level's dummy, alone or in a product.</summary>
    public bool IsDummy => Name.Contains('[', StringComparison.Ordinal) && !Lineage.Factors.Any(factor => factor.Text == Name);

    public NamedVector Take(int[] rows) => this with { Values = Vectors.Gather(Values, rows) };
}
