using System.Collections.Concurrent;
using ClusterInference.Data;
using ClusterInference.IO;
using ClusterInference.Numerics;
using ClusterInference.Spatial;
using ClusterInference.Studies.Harness;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Studies.Learned;

/// <summary>A random sample of the counties, with longitude times 0.78 and distances scaled to a maximum of 1.</summary>
internal sealed class UnitMap
{
    private readonly ConcurrentDictionary<string, Lazy<double[][]>> factors = new();
    private readonly ConcurrentDictionary<string, double> variances = new();

    /// <param name="count">The number of counties.</param>
    /// <param name="seed">Chooses them.</param>
    /// <param name="island">How many of them to move, close together, one map's width to the west.</param>
    public UnitMap(int count, int seed, int island = 0)
    {
        Dataset all = DataFile.Read(StudySettings.Shipped("us_counties_1980.csv"));
        var random = new RandomStream(seed, count);
        Counties = all.SelectRows(Enumerable.Range(0, all.RowCount).OrderBy(_ => random.NextDouble()).Take(count));
        var degrees = new Map(Vectors.Scaled(Counties["lon"].ToNumbers(), 0.78), Counties["lat"].ToNumbers());
        double longest = Enumerable.Range(0, count).Max(a => Enumerable.Range(0, count).Max(b => degrees.Distance(a, b)));
        double[] Scaled(double[] axis) => [.. axis.Select(value => (value - axis.Min()) / longest)];
        Map = new Map(Scaled(degrees.East), Scaled(degrees.North));
        for (int place = 0; place < island; place++)
            (Map.East[place], Map.North[place]) = (-1 + 0.05 * random.NextDouble(), 0.05 * random.NextDouble());
    }

    public static Locations Locations => Locations.Planar("east", "north");

    public Dataset Counties { get; }

    public Map Map { get; }

    public int Count => Map.Count;

    public Dataset Table(params (string Name, double[] Values)[] columns) =>
        new([
            Column.Numbers("east", Map.East),
            Column.Numbers("north", Map.North),
            .. columns.Select(column => Column.Numbers(column.Name, column.Values)),
        ]);

    /// <summary>A Gaussian field of variance 1 with the correlation exp(−d / range).</summary>
    public double[] Exponential(double range, RandomStream random) =>
        Field($"exponential {range}", (a, b) => Math.Exp(-Map.Distance(a, b) / range), random);

    /// <summary>A Gaussian field scaled so that its expected variance about its mean on the map is 1.</summary>
    public double[] AboutMean(string name, Func<int, int, double> covariance, RandomStream random)
    {
        IEnumerable<int> places = Enumerable.Range(0, Count);
        double variance = variances.GetOrAdd(name, _ => places.Average(a => covariance(a, a) - places.Average(b => covariance(a, b))));
        return Vectors.Scaled(Field(name, covariance, random), 1 / Math.Sqrt(variance));
    }

    /// <summary>A Gaussian field with any covariance, which is factored once under its name.</summary>
    public double[] Field(string name, Func<int, int, double> covariance, RandomStream random)
    {
        double[][] factor = factors
            .GetOrAdd(name, _ => new(() => CreateMatrix.Dense(Count, Count, covariance).Cholesky().Factor.ToRowArrays()))
            .Value;
        return Vectors.Multiply(factor, random.Normals(Count));
    }
}
