using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;
using MathNet.Numerics.Distributions;

namespace ClusterInference.Studies.Learned;

/// <summary>Draws a design's two-period panels. The coefficient of x is 0 and all others are 1.</summary>
internal sealed class SpatialProcess(SpatialDesign design, Map map)
{
    private const double RegionWidth = 1.5;

    // How many of the paper's 410 district-rounds saw 0, 1, …, 10 attacks.
    private static readonly int[] AttackCounts = [220, 107, 44, 12, 7, 4, 3, 7, 2, 2, 2];

    private readonly Field field = design.Range is { } range ? Field.Exponential(map, range) : Field.Autoregressive(map);
    private readonly double[] east = [.. map.East, .. map.East],
        north = [.. map.North, .. map.North];

    private int Rows => east.Length;

    public RegressionFit Draw(RandomStream random)
    {
        double[] common = field.Draw(random);
        double[][] regressors = [.. Enumerable.Range(0, design.Controls + 1).Select(_ => Mix(common, field.Draw(random), Math.Sqrt(0.5)))];
        if (design.Twist == Twist.UnequalRegressorVariance)
        {
            (double midEast, double midNorth) = (east.Average(), north.Average());
            double[] scale = Each(row => Math.Abs(2 * Math.Sqrt(double.Hypot(east[row] - midEast, north[row] - midNorth)) - 4));
            regressors = [.. regressors.Select(column => Vectors.Times(column, scale))];
        }

        double[] z = regressors[0],
            controls = Each(row => 1 + regressors.Skip(1).Sum(column => column[row])),
            error = field.Draw(random),
            x = z;
        double spread = 1;
        if (design.FirstStage is { } strength)
        {
            x = Vectors.Combine([z, controls, Mix(error, field.Draw(random), design.Endogeneity)], [strength, 1, 1], Rows);
            x = Array.ConvertAll(x, value => value - 1);
            spread = Math.Sqrt(1 + 0.5 * (Math.Pow(strength + design.Controls, 2) + strength * strength + design.Controls));
        }

        (x, error) = design.Twist switch
        {
            Twist.DiscreteRegressor => (Array.ConvertAll(x, value => Attacks(value / spread)), error),
            Twist.Heteroskedastic => (x, Each(row => (0.3 + Math.Abs(x[row])) * error[row])),
            Twist.HalfNoise => (x, Mix(error, random.Normals(Rows), Math.Sqrt(0.5))),
            Twist.HeavyTails => (
                x,
                Array.ConvertAll(error, value => Math.CopySign(Tails.StudentTCritical(Normal.CDF(0, 1, -Math.Abs(value)), 3), value))
            ),
            Twist.RegionalTreatment => (ByRegion(random), error),
            Twist.Trend => (WithTrend(x, random), WithTrend(error, random)),
            _ => (x, error),
        };
        Column[] named = [.. regressors.Skip(1).Select((column, j) => Column.Numbers($"w{j}", column))];
        var data = new Dataset([
            Column.Numbers("y", Each(row => controls[row] + error[row])),
            Column.Numbers("x", x),
            Column.Numbers("z", z),
            .. named,
            Column.Numbers("east", east),
            Column.Numbers("north", north),
            Column.Numbers("period", Each(row => row / map.Count)),
        ]);
        return Regression.Fit(
            data,
            $"y ~ {string.Join(" + ", named.Select(column => column.Name))}{(design.FirstStage is null ? " + x" : " | x ~ z")}"
        );
    }

    private static double Attacks(double normal)
    {
        double left = Normal.CDF(0, 1, normal) * AttackCounts.Sum();
        return AttackCounts[..^1].TakeWhile(count => (left -= count) > 0).Count();
    }

    private double[] Each(Func<int, double> value) => [.. Enumerable.Range(0, Rows).Select(value)];

    private double[] Mix(double[] first, double[] second, double correlation) =>
        Vectors.Combine([first, second], [correlation, Math.Sqrt(1 - correlation * correlation)], Rows);

    /// <summary>A fair coin for each square region, the same in both periods.</summary>
    private double[] ByRegion(RandomStream random)
    {
        var coins = new Dictionary<(double, double), double>();
        return Each(row =>
        {
            var region = (Math.Floor(east[row] / RegionWidth), Math.Floor(north[row] / RegionWidth));
            return coins.TryGetValue(region, out double coin) ? coin : coins[region] = random.NextIndex(2);
        });
    }

    /// <summary>Adds a plane in a random direction whose variance over the map equals the field's.</summary>
    private double[] WithTrend(double[] values, RandomStream random)
    {
        (double sin, double cos) = double.SinCosPi(2 * random.NextDouble());
        double[] plane = Each(row => cos * east[row] + sin * north[row]);
        double mean = plane.Average(),
            spread = Math.Sqrt(plane.Average(height => (height - mean) * (height - mean)));
        return Each(row => values[row] + (plane[row] - mean) / spread);
    }
}
