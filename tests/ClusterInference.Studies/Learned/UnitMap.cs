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

    public UnitMap(int count, int seed)
    {
        Dataset all = DataFile.Read(StudySettings.Shipped("us_counties_1980.csv"));
        var random = new RandomStream(seed, count);
        Counties = all.SelectRows(Enumerable.Range(0, all.RowCount).OrderBy(_ => random.NextDouble()).Take(count));
        var degrees = new Map(Vectors.Scaled(Counties["lon"].ToNumbers(), 0.78), Counties["lat"].ToNumbers());
        double longest = Enumerable.Range(0, count).Max(a => Enumerable.Range(0, count).Max(b => degrees.Distance(a, b)));
        double[] Scaled(double[] axis) => [.. axis.Select(value => (value - axis.Min()) / longest)];
        Map = new Map(Scaled(degrees.East), Scaled(degrees.North));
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

    /// <summary>A Gaussian field with any covariance, which is factored once under its name.</summary>
    public double[] Field(string name, Func<int, int, double> covariance, RandomStream random)
    {
        double[][] factor = factors
            .GetOrAdd(name, _ => new(() => CreateMatrix.Dense(Count, Count, covariance).Cholesky().Factor.ToRowArrays()))
            .Value;
        return Vectors.Multiply(factor, random.Normals(Count));
    }
}
