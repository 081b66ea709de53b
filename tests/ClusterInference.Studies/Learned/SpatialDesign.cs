namespace ClusterInference.Studies.Learned;

internal enum Twist
{
    None,
    UnequalRegressorVariance,
    DiscreteRegressor,
    Heteroskedastic,
    HalfNoise,
    HeavyTails,
    RegionalTreatment,
    Trend,
}

/// <summary>A data-generating process: the learned-clusters paper's benchmark (its section 5.2), or a departure from it.</summary>
internal sealed record SpatialDesign(string Name)
{
    public static readonly SpatialDesign Benchmark = new("BENCHMARK");
    public static readonly SpatialDesign Small = new("SMALL-N") { IsLarge = false };
    public static readonly SpatialDesign IvBenchmark = new("IV-BENCHMARK") { FirstStage = 0.5, Unit = 0.70 };
    public static readonly SpatialDesign IvSmall = IvBenchmark with
    {
        Name = "EMPIRICAL",
        IsLarge = false,
        Twist = Twist.DiscreteRegressor,
        Unit = 0.77,
    };

    public static readonly SpatialDesign[] Ols =
    [
        Benchmark,
        new("NON-STA") { Twist = Twist.UnequalRegressorVariance },
        new("SAR") { Range = null },
        new("DISCRETE") { Twist = Twist.DiscreteRegressor },
        Small,
        new("LOW-SPA") { Range = 0.5 },
        new("LOW-D") { Controls = 1 },
    ];

    public static readonly SpatialDesign[] Iv =
    [
        IvBenchmark,
        IvBenchmark with
        {
            Name = "HIGH-ENDO",
            Endogeneity = 0.9,
            Unit = 0.83,
        },
        IvBenchmark with
        {
            Name = "HIGH-RELEV",
            FirstStage = 1,
            Unit = 0.21,
        },
        IvSmall,
    ];

    public static readonly SpatialDesign[] Misspecified =
    [
        Small,
        Small with
        {
            Name = "heteroskedastic",
            Twist = Twist.Heteroskedastic,
        },
        Small with
        {
            Name = "half-noise",
            Twist = Twist.HalfNoise,
        },
        Small with
        {
            Name = "autoregressive",
            Range = null,
        },
        Small with
        {
            Name = "short-range",
            Range = 0.5,
        },
    ];

    public static readonly SpatialDesign[] Stress =
    [
        Small with
        {
            Name = "heavy-tails",
            Twist = Twist.HeavyTails,
        },
        Small with
        {
            Name = "regional-treatment",
            Twist = Twist.RegionalTreatment,
        },
        Small with
        {
            Name = "trend",
            Twist = Twist.Trend,
        },
        Small with
        {
            Name = "weak-instrument",
            FirstStage = 0.1,
            Endogeneity = 0.9,
            Unit = 0.70,
        },
    ];

    /// <summary>Four copies of the map instead of one.</summary>
    public bool IsLarge { get; init; } = true;

    /// <summary>The range of the exponential correlation; null for the spatial autoregression.</summary>
    public double? Range { get; init; } = 3;

    public int Controls { get; init; } = 10;

    public Twist Twist { get; init; }

    /// <summary>Null for OLS.</summary>
    public double? FirstStage { get; init; }

    public double Endogeneity { get; init; } = 0.6;

    /// <summary>
    /// The unit of the alternatives. Null is the standard deviation of OLS. The IV estimator has none, so its designs take the
    /// spread that the paper prints, which puts our power at the same alternatives as the paper's.
    /// </summary>
    public double? Unit { get; init; }

    public int Replications => IsLarge ? 500 : 1_000;
}
