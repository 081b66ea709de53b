using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Dependence;

/// <summary>Each row's error scale as exp(predictors · coefficients), with a geometric mean of 1.</summary>
internal sealed class ScaleModel
{
    /// <summary>A coefficient this large moves the scale by a factor of e² for one standard deviation of its predictor.</summary>
    public const double Bound = 2;

    // No row's scale strays further from the mean than e⁵, which keeps a row that happens to be fitted exactly from taking over.
    private const double Reach = 5;

    private readonly double[][] basis;
    private readonly int rows;
    private (double[] Coefficients, double[] Values)? last;

    public ScaleModel(IEnumerable<double[]> predictors, int rows)
    {
        // Centred, uncorrelated and of unit variance; signed so that no rounding or row order can flip one.
        double[] constant = Vectors.Filled(this.rows = rows, 1);
        LinearModel span = LinearModel.Of(constant, predictors.Prepend(constant));
        double[] Standardized(double[] column, int j) => Vectors.Scaled(column, Math.CopySign(Math.Sqrt(rows), span.Bread.Pivot(j)));
        basis = [.. span.Scores.Basis().Select(Standardized).Skip(1)];
    }

    public int Count => basis.Length;

    /// <summary>One over each row's scale.</summary>
    public double[] Inverse(double[] coefficients)
    {
        if (last is var (known, cached) && known.AsSpan().SequenceEqual(coefficients))
            return cached;
        double[] values = Vectors.Combine(basis, coefficients, rows);
        Work.ForRanges(rows, Work.BlockRows, (start, end) =>
        {
            for (int row = start; row < end; row++)
                values[row] = Math.Exp(-Math.Clamp(values[row], -Reach, Reach));
        });
        last = (coefficients, values);
        return values;
    }
}
