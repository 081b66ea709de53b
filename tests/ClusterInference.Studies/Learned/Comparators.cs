using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Hypotheses;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Variance;

namespace ClusterInference.Studies.Learned;

/// <summary>The paper's comparison methods. It gives no formulas for SK and SL, so those are reconstructions.</summary>
internal sealed class Comparators(Map map)
{
    private readonly Partition places = Partition.FromLabels(Enumerable.Range(0, 2 * map.Count).Select(row => row % map.Count));
    private readonly double[][] basis = FourierBasis(map);

    /// <summary>Each method's p-value as a function of the null value.</summary>
    public IEnumerable<(string Method, Func<double, double> PValue)> Tests(Target target, RandomStream random)
    {
        Func<double, double> Student(double error, int degrees) =>
            value => StudentTest.PValue((target.Estimate - value) / error, degrees, Alternative.TwoSided);

        ClusteredError clustered = new Cr1(target.Model, places).Error(target);
        yield return ("LOCA", Student(clustered.Factor * clustered.Plain, map.Count - 1));

        // Sun and Kim: the long-run variance is the mean squared projection of the scores on the basis.
        double[] scores = clustered.Sums;
        yield return (
            "SK",
            Student(Math.Sqrt(map.Count * basis.Average(column => Math.Pow(Vectors.Dot(column, scores), 2))), basis.Length)
        );
        yield return ("SL", RandomPairs(target, random));
    }

    // Song; Leung: products of null-imposed scores over n random pairs of distinct rows.
    private static Func<double, double> RandomPairs(Target target, RandomStream random)
    {
        LinearModel fit = target.Model.Linearized;
        int n = fit.Count;
        double[] partialled = LinearModel
            .Of(fit.Regressors[target.Index], fit.Regressors.Where((_, j) => j != target.Index))
            .Scores.Residuals;
        (int A, int B)[] pairs =
        [
            .. Enumerable.Range(0, n).Select(_ => random.NextIndex(n)).Select(a => (a, (a + 1 + random.NextIndex(n - 1)) % n)),
        ];
        return value =>
        {
            double[] scores = Vectors.Times(
                target.Influence,
                Vectors.Combine([fit.Scores.Residuals, partialled], [1, target.Estimate - value], n)
            );
            double variance = Vectors.Dot(scores, scores) / n - Math.Pow(scores.Average(), 2);
            return Tails.StudentT(pairs.Sum(pair => scores[pair.A] * scores[pair.B]) / variance / Math.Sqrt(n), double.PositiveInfinity);
        };
    }

    private static double[][] FourierBasis(Map map)
    {
        static double[] Unit(double[] axis) =>
            (axis.Min(), axis.Max()) is var (least, most) ? Array.ConvertAll(axis, value => (value - least) / (most - least)) : null;
        (double[] east, double[] north) = (Unit(map.East), Unit(map.North));
        int highest = (int)Math.Round(Math.Sqrt(0.4 * Math.Pow(map.Count / 2.0, 2.0 / 3)));
        IEnumerable<double[]> waves =
            from first in Enumerable.Range(0, highest + 1)
            from second in Enumerable.Range(0, highest + 1)
            where first + second > 0
            from wave in (Func<double, double>[])[double.CosPi, double.SinPi]
            select east.Zip(north, (r, s) => wave(2 * (first * r + second * s))).ToArray();
        double[] constant = Vectors.Filled(map.Count, 1);
        return LinearModel.Of(constant, waves.Prepend(constant)).Scores.Basis()[1..];
    }
}
