using ClusterInference.Data;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Tests.Support;

/// <summary>Small random tables with every kind of column that the methods need.</summary>
internal static class Synthetic
{
    /// <summary>
    /// Outcome y; regressors x, w and v; endog with instruments z and z2; weight; clusters g of unequal size; unit, nested in g;
    /// crossed categories a and b; and coordinates east and north, over which x and the error vary smoothly.
    /// </summary>
    public static Dataset Table(int seed, int rows = 120, int clusters = 8)
    {
        var random = new Random(seed);
        double[] Draw(Func<int, double> value) => [.. Enumerable.Range(0, rows).Select(value)];
        double Noise() => Normal.Sample(random, 0, 1);
        double[] g = Draw(i => i < rows / 2 ? i % clusters : Math.Floor(clusters * Math.Pow(random.NextDouble(), 2)));
        double[] east = Draw(_ => 10 * random.NextDouble()),
            north = Draw(_ => 10 * random.NextDouble());
        double[] shock = Draw(_ => Noise()),
            level = Draw(_ => Noise());
        double[] x = Draw(i => Noise() + Math.Sin(east[i] + north[i]) + 0.5 * level[(int)g[i]]),
            w = Draw(i => Noise() + 0.3 * x[i]);
        double[] z = Draw(_ => Noise()),
            z2 = Draw(_ => Noise());
        double[] error = Draw(i => Noise() + Math.Sin(east[i]) * Math.Cos(north[i]) + 0.5 * shock[(int)g[i]]);
        double[] endog = Draw(i => z[i] + 0.5 * z2[i] + 0.5 * error[i] + Noise());
        return new Dataset(
            Column.Numbers("y", Draw(i => 1 + 0.2 * x[i] - w[i] + 0.1 * endog[i] + error[i])),
            Column.Numbers("x", x),
            Column.Numbers("w", w),
            Column.Numbers("v", Draw(_ => Noise())),
            Column.Numbers("endog", endog),
            Column.Numbers("z", z),
            Column.Numbers("z2", z2),
            Column.Numbers("weight", Draw(_ => 0.2 + 3 * random.NextDouble())),
            Column.Numbers("g", g),
            Column.Numbers("unit", Draw(i => 2 * g[i] + i / clusters % 2)),
            Column.Numbers("a", Draw(_ => random.Next(5))),
            Column.Numbers("b", Draw(_ => random.Next(3))),
            Column.Numbers("east", east),
            Column.Numbers("north", north)
        );
    }

    /// <summary>Equal clusters g, a treatment x for every other row, and a coin for y: data full of exact ties.</summary>
    public static Dataset Binary(int seed, int clusters, int size)
    {
        var random = new Random(seed);
        return Dataset.FromRecords(
            Enumerable
                .Range(0, clusters * size)
                .Select(row => new
                {
                    g = row / size,
                    x = row % 2,
                    y = random.NextDouble() < 0.3 + 0.3 * (row % 2),
                })
        );
    }

    /// <summary>
    /// A declared panel of id and t, in which y is its unit's effect, some of its last value, x, half of w and noise. x responds to
    /// the last error, and w is strictly exogenous. z does respond too, and predicts endog, which holds the present error.
    /// </summary>
    public static Dataset DynamicPanel(int seed, int units, int periods, double persistence = 0.5, double effectSize = 1)
    {
        var random = new Random(seed);
        double Noise() => Normal.Sample(random, 0, 1);
        var rows = new List<PanelRow>();
        for (int id = 0; id < units; id++)
        {
            (double effect, double weight, double y, double error) = (effectSize * Noise(), 0.5 + random.NextDouble(), 0, 0);
            for (int t = -60; t < periods; t++)
            {
                (double x, double w, double z, double z2) = (0.6 * error + Noise(), Noise(), 0.8 * error + Noise(), Noise());
                error = Noise();
                y = effect + persistence * y + x + 0.5 * w + error;
                if (t >= 0)
                    rows.Add(new(id, t, y, x, w, z, z2, z + z2 + error + Noise(), effect + error, weight * (1 + t % 2)));
            }
        }

        return Dataset.FromRecords(rows).WithPanel("id", "t");
    }

    public static Dataset Shuffled(this Dataset data, int seed)
    {
        int[] order = [.. Enumerable.Range(0, data.RowCount)];
        new Random(seed).Shuffle(order);
        return data.SelectRows(order);
    }

    /// <summary>The same categories under text labels that sort in another order.</summary>
    public static Dataset Relabelled(this Dataset data, string column) =>
        data.With(Column.Text(column, data[column].ToNumbers().Select(id => $"id{(long)id * 7919 % 10007}")));

    /// <summary>Replaces a column by a function of each row's values.</summary>
    public static Dataset Set(this Dataset data, string column, Func<Func<string, double>, double> value)
    {
        var cache = new Dictionary<string, double[]>();
        double[] Values(string name) => cache.TryGetValue(name, out double[] known) ? known : cache[name] = data[name].ToNumbers();
        return data.With(Column.Numbers(column, Enumerable.Range(0, data.RowCount).Select(row => value(name => Values(name)[row]))));
    }

    public static Vector<double> Vector(this Dataset data, string column) => CreateVector.DenseOfArray(data[column].ToNumbers());

    /// <summary>Columns side by side. "1" is the constant, "C(g)" every dummy of g, and "c(g)" all but the first.</summary>
    public static Matrix<double> Matrix(this Dataset data, params string[] columns) =>
        CreateMatrix.DenseOfColumnVectors(
            columns.SelectMany(name =>
                name switch
                {
                    "1" => [CreateVector.Dense(data.RowCount, 1.0)],
                    ['C' or 'c', '(', .. var id, ')'] => data.Vector(id)
                        .Distinct()
                        .Order()
                        .Skip(name[0] == 'c' ? 1 : 0)
                        .Select(level => data.Vector(id).Map(value => value == level ? 1.0 : 0, Zeros.Include)),
                    _ => [data.Vector(name)],
                }
            )
        );

    public static int[][] Groups(this Dataset data, string column) =>
        [
            .. data[column]
                .ToNumbers()
                .Index()
                .GroupBy(row => row.Item, row => row.Index)
                .OrderBy(group => group.Key)
                .Select(group => group.ToArray()),
        ];

    public static Matrix<double> Rows(this Matrix<double> matrix, IEnumerable<int> rows) =>
        CreateMatrix.DenseOfRowVectors(rows.Select(matrix.Row));

    public static Vector<double> Rows(this Vector<double> vector, IEnumerable<int> rows) =>
        CreateVector.DenseOfEnumerable(rows.Select(row => vector[row]));

#pragma warning disable IDE1006 // Its properties name the columns.
    private sealed record PanelRow(
        int id,
        int t,
        double y,
        double x,
        double w,
        double z,
        double z2,
        double endog,
        double error,
        double weight
    );
#pragma warning restore IDE1006
}
