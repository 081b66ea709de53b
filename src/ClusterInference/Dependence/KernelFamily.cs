namespace ClusterInference.Dependence;

/// <summary>A set of curves to search over. Its shape parameters, if it has any, each run from 0 to 1.</summary>
/// <param name="Starts">The shapes that the search screens; a family without parameters has one, which is empty.</param>
/// <param name="Create">Makes a kernel.</param>
internal sealed record KernelFamily(double[][] Starts, KernelFamily.Factory Create)
{
    internal delegate Kernel Factory(double[] shape, Layout layout, double range, double? timeRange, double nugget);

    public int ShapeCount => Starts[0].Length;

    /// <summary>Above zero, the family always has a nugget, of at least this.</summary>
    public double LeastNugget { get; init; }
}
