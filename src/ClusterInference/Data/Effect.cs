using ClusterInference.Numerics;

namespace ClusterInference.Data;

/// <summary>One set of fixed effects.</summary>
internal sealed record Effect(string Name, Partition Levels, Lineage Lineage)
{
    /// <summary>The variables on which each level also has a slope of its own.</summary>
    public NamedVector[] Slopes { get; init; } = [];

    /// <summary>Its columns, some of which may follow from others.</summary>
    public long Width => (long)Levels.ClusterCount * (1 + Slopes.Length);

    public Effect Take(int[] rows) => this with { Levels = Levels.Take(rows), Slopes = [.. Slopes.Select(slope => slope.Take(rows))] };

    /// <summary>Columns that span it, each times a scale for each row.</summary>
    public IEnumerable<double[]> Columns(double[] scale) =>
        ReducedSlope.Of(Slopes, Levels).Select(slope => Vectors.Times(slope.Values, scale)).Prepend(scale).SelectMany(Levels.Pieces);
}
