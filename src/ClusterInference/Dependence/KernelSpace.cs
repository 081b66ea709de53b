using ClusterInference.Numerics;

namespace ClusterInference.Dependence;

/// <summary>
/// The box over which kernels are searched. A point holds the log of the range as a share of the map, the curve's shape, the log
/// of the time range as a share of the time span if time varies, and a logit of the nugget if there is one. All are of order one.
/// </summary>
internal sealed class KernelSpace
{
    // Rows that share a place and time make the matrix singular, so their nugget starts from this.
    private const double TwinFloor = 1e-4;

    // The logit is stretched by this at each end, so that nuggets of exactly 0 and 1 lie at finite points.
    private const double LogitOffset = 2e-3;

    // Rounding the nugget to this many digits lands it exactly on those ends.
    private const int NuggetDigits = 15;

    private readonly Layout layout;
    private readonly KernelFamily family;
    private readonly bool hasNugget;
    private readonly double nuggetFloor;

    // The logs of the spacing of places and of times, as shares of the map and of the time span.
    private readonly double logSpacing,
        logStep;

    public KernelSpace(Layout layout, KernelFamily family, bool estimateNugget)
    {
        (this.layout, this.family) = (layout, family);
        nuggetFloor = Math.Max(family.LeastNugget, layout.HasTwins ? TwinFloor : 0);
        hasNugget = estimateNugget || nuggetFloor > 0;
        (logSpacing, logStep) = (Math.Log(layout.Spacing / layout.Extent), Math.Log(layout.TimeStep / layout.TimeSpan));
    }

    /// <summary>Ranges so short that no two rows are correlated.</summary>
    public double[] Lower => Point(logSpacing - 8, new double[family.ShapeCount], logStep - 4, nuggetFloor);

    /// <summary>Ranges so long that the kernel is nearly a random walk's.</summary>
    public double[] Upper => Point(3, Vectors.Filled(family.ShapeCount, 1), 8, 1);

    /// <summary>The points to screen: ranges from just under the spacing of places to the whole map, with little or much noise.</summary>
    public IEnumerable<double[]> Starts =>
        from share in (double[])[0, 0.35, 0.7, 1]
        from shape in family.Starts
        from nugget in hasNugget ? (double[])[0.1, 0.6] : [0]
        select Point(logSpacing - 0.5 - share * (logSpacing + 0.5), shape, logStep / 2, nugget);

    /// <summary>Whether two points lie in one basin, so that a search from one need not go on.</summary>
    public static bool AreNear(double[] a, double[] b) =>
        Math.Abs(a[0] - b[0]) < 0.5 && a.Zip(b).All(pair => Math.Abs(pair.First - pair.Second) < 1);

    public Kernel At(double[] point)
    {
        int afterShape = 1 + family.ShapeCount;
        double range = layout.Extent * Math.Exp(point[0]);
        double? timeRange = layout.Times is null ? null : layout.TimeSpan * Math.Exp(point[afterShape]);
        return family.Create(point[1..afterShape], layout, range, timeRange, hasNugget ? Nugget(point[^1]) : 0);
    }

    private double Nugget(double logit)
    {
        double stretched = (1 + 2 * LogitOffset) / (1 + Math.Exp(-logit)) - LogitOffset;
        return Math.Clamp(Math.Round(stretched, NuggetDigits), nuggetFloor, 1);
    }

    private double[] Point(double logRange, double[] shape, double logTimeRange, double nugget)
    {
        List<double> point = [logRange, .. shape];
        if (layout.Times is not null)
            point.Add(logTimeRange);
        if (hasNugget)
            point.Add(Math.Log((nugget + LogitOffset) / (1 + LogitOffset - nugget)));
        return [.. point];
    }
}
