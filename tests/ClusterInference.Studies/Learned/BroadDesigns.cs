using ClusterInference.Data;
using ClusterInference.Numerics;
using ClusterInference.Spatial;
using MathNet.Numerics.Statistics;

namespace ClusterInference.Studies.Learned;

/// <summary>One sample of a design in which x has no effect.</summary>
internal sealed record BroadSample(Dataset Data, string Formula, Locations Locations);

/// <summary>
/// Designs with dependence that is broad, smooth or uneven, on 400 counties. Every field has the variance 1 about its mean on the
/// map, and every model has one control, a long field.
/// </summary>
internal sealed class BroadDesigns(UnitMap map, RandomStream random)
{
    public const int Places = 400,
        IslandPlaces = 6;

    private const int Years = 4;

    public static Dictionary<string, Func<BroadDesigns, BroadSample>> All { get; } =
        new()
        {
            ["independent"] = d => d.Both(d.Noise),
            ["short"] = d => d.Both(d.Short),
            ["long"] = d => d.Both(d.Long),
            ["half-noise"] = d => d.Ols(d.Long(), Mix((d.Long(), Math.Sqrt(0.5)), (d.Noise(), Math.Sqrt(0.5)))),
            ["heteroskedastic"] = d => d.Heteroskedastic(),
            ["trend"] = d => d.Both(() => Vectors.Sum(d.Long(), d.Plane())),
            ["trend-short"] = d => d.Both(() => Vectors.Sum(d.Short(), d.Plane())),
            ["unit-root"] = d => d.Both(d.UnitRoot),
            ["smooth"] = d => d.Both(() => d.Gaussian(0.08)),
            ["wide"] = d => d.Both(d.Wide),
            ["uneven-x"] = d => d.Uneven(inErrors: false),
            ["uneven-both"] = d => d.Uneven(inErrors: true),
            ["regional"] = d => d.Ols(d.Regional(), d.Long()),
            ["half-treated"] = d => d.Ols(d.InEast(d.Regional()), d.Long()),
            ["real-y"] = d => d.Ols(d.Wide(), d.Real("turnout")),
            ["real-x"] = d => d.Ols(d.Real("college"), Mix((d.Wide(), 1), (d.Short(), 0.5))),
            ["island"] = d => d.Both(d.Long),
            ["staggered"] = d => d.Staggered(),
            ["strong-iv"] = d => d.Instrumented(1),
            ["weak-iv"] = d => d.Instrumented(0.1),
        };

    private Map Where => map.Map;

    private static double[] Standardized(double[] values)
    {
        (double mean, double spread) = (values.Mean(), values.PopulationStandardDeviation());
        return [.. values.Select(value => (value - mean) / spread)];
    }

    private static double[] Mix(params (double[] Field, double Weight)[] parts) =>
        Vectors.Combine([.. parts.Select(part => part.Field)], [.. parts.Select(part => part.Weight)], parts[0].Field.Length);

    private double[] Noise() => random.Normals(map.Count);

    private double[] Short() => map.AboutMean("short", (a, b) => Math.Exp(-Where.Distance(a, b) / 0.04), random);

    private double[] Long() => map.AboutMean("long", (a, b) => Math.Exp(-Where.Distance(a, b) / 0.25), random);

    private double[] Wide() => Gaussian(0.25);

    /// <summary>Lévy's Brownian motion, which starts from a point off the map.</summary>
    private double[] UnitRoot()
    {
        double FromStart(int place) => double.Hypot(Where.East[place] + 1, Where.North[place] + 1);
        return map.AboutMean("unit root", (a, b) => FromStart(a) + FromStart(b) - Where.Distance(a, b), random);
    }

    private double[] Gaussian(double scale) => Mix((Noiseless(scale), 1), (Noise(), 0.1));

    // The small diagonal lets a matrix this close to singular be factored.
    private double[] Noiseless(double scale) =>
        map.AboutMean($"Gaussian {scale}", (a, b) => Math.Exp(-Math.Pow(Where.Distance(a, b) / scale, 2)) + (a == b ? 1e-9 : 0), random);

    private double[] Plane()
    {
        (double sine, double cosine) = double.SinCosPi(2 * random.NextDouble());
        return Standardized(Mix((Where.East, cosine), (Where.North, sine)));
    }

    private double[] Regional()
    {
        var coins = new Dictionary<(int, int), double>();
        double Coin((int, int) square) => coins.TryGetValue(square, out double coin) ? coin : coins[square] = random.NextIndex(2);
        return [.. Where.East.Zip(Where.North, (east, north) => Coin(((int)(east / 0.09), (int)(north / 0.09))))];
    }

    private double[] InEast(double[] values)
    {
        double middle = Where.East.Median();
        return [.. values.Select((value, place) => Where.East[place] > middle ? value : 0)];
    }

    private double[] Real(string column) => Standardized(map.Counties[column].ToNumbers());

    private BroadSample Both(Func<double[]> field) => Ols(field(), field());

    private BroadSample Ols(double[] x, double[] y) => new(map.Table(("y", y), ("x", x), ("w", Long())), "y ~ x + w", UnitMap.Locations);

    private BroadSample Heteroskedastic()
    {
        double[] x = Long();
        double mean = x.Mean();
        return Ols(x, Vectors.Times(Long(), [.. x.Select(value => 0.3 + Math.Abs(value - mean))]));
    }

    private BroadSample Uneven(bool inErrors)
    {
        double[] scale = [.. Standardized(Wide()).Select(value => Math.Exp(1.2 * value))];
        return Ols(Vectors.Times(Long(), scale), Vectors.Times(Long(), inErrors ? scale : null));
    }

    /// <summary>The instrument and the error have the same plane; the first stage's error is correlated with the outcome's at 0.9.</summary>
    private BroadSample Instrumented(double firstStage)
    {
        (double[] plane, double[] shock) = (Plane(), Long());
        double[] z = Vectors.Sum(Long(), plane);
        double[] x = Mix((z, firstStage), (shock, 0.9), (Long(), Math.Sqrt(1 - 0.9 * 0.9)));
        double[] y = Mix((shock, 1), (plane, 2 * random.NextIndex(2) - 1));
        return new(map.Table(("y", y), ("x", x), ("z", z), ("w", Long())), "y ~ w | x ~ z", UnitMap.Locations);
    }

    /// <summary>Each state adopts in the second, third or fourth year, or never. The error is a long field that persists at 0.7 a year.</summary>
    private BroadSample Staggered()
    {
        int[] states = map.Counties["state"].AsCategories(null).Codes;
        int[] adoption = [.. Enumerable.Range(0, states.Max() + 1).Select(_ => 1 + random.NextIndex(Years))];
        (double[] level, double[] error) = (Long(), Long());
        List<double> y = [],
            w = [];
        for (int year = 0; year < Years; year++)
        {
            y.AddRange(Vectors.Sum(level, error));
            w.AddRange(Long());
            error = Mix((error, 0.7), (Long(), Math.Sqrt(1 - 0.7 * 0.7)));
        }

        Column ByRow(string name, Func<int, int, double> value) =>
            Column.Numbers(name, Enumerable.Range(0, y.Count).Select(row => value(row % map.Count, row / map.Count)));
        var data = new Dataset(
            Column.Numbers("y", y),
            Column.Numbers("w", w),
            ByRow("x", (place, year) => year >= adoption[states[place]] ? 1 : 0),
            ByRow("county", (place, _) => place),
            ByRow("year", (_, year) => year),
            ByRow("east", (place, _) => Where.East[place]),
            ByRow("north", (place, _) => Where.North[place])
        );
        return new(data, "y ~ x + w | county + year", UnitMap.Locations.WithTime("year"));
    }
}
