using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Numerics;

namespace ClusterInference.Estimation;

/// <summary>
/// Recognises, by its values, a column that was computed from an endogenous regressor before the data were read: a polynomial, a
/// function that never turns back such as a log or a threshold, or a product with another variable of the model.
/// </summary>
internal sealed class StoredFunctions
{
    // Evenly spaced rows settle it. With fewer distinct values than the least, a flexible form fits by chance.
    private const int RowsLookedAt = 400,
        LeastValues = 20;

    // Rounding to about three digits leaves less than this share of a variance, or this share of the largest value in any row.
    private const double RoundedVariance = 1e-4,
        RoundedValue = 1e-3;

    // Products are tried with at most this many variables, since every column is paired with each.
    private const int MostPartners = 200;

    private readonly Terms terms;
    private readonly int[] rows;
    private readonly NamedVector[] partners;

    public StoredFunctions(Sample sample, Terms terms)
    {
        (this.terms, rows) = (terms, Probes(terms.Count));
        IEnumerable<NamedVector> absorbed =
            from effect in terms.Effects
            where effect.Lineage.Factors is [Variable only] && sample.Data[only.Name].Kind == ColumnKind.Number
            select new NamedVector(effect.Name, sample.Numbers(effect.Lineage.Sources[0].Column, "effect"));
        bool IsPartner(NamedVector column) =>
            column.Name != Terms.Intercept && !terms.Endogenous.Any(other => column.Lineage.Contains(other.Lineage));
        partners = [.. absorbed.Concat(terms.Exogenous.Where(IsPartner)).Take(MostPartners)];
    }

    /// <summary>How a column's values come from an endogenous regressor's, in words; null if they do not.</summary>
    public string? Describe(NamedVector column)
    {
        double[] values = Vectors.Gather(column.Values, rows);
        foreach (NamedVector endogenous in terms.Endogenous)
        {
            double[] x = Vectors.Gather(endogenous.Values, rows);
            bool isRich = IsRich(x);
            if (IsFunctionOf(values, x))
                return $"a function of '{endogenous.Name}'";
            bool IsProductWith(NamedVector other) =>
                other != column
                && (
                    IsProduct(column.Values, endogenous.Values, other.Values)
                    || (isRich && IsCenteredProduct(values, x, Vectors.Gather(other.Values, rows)))
                );
            if (partners.FirstOrDefault(IsProductWith) is { } partner)
                return $"'{partner.Name}' times '{endogenous.Name}'";
        }

        return null;
    }

    /// <summary>
    /// Whether some values are a curved polynomial or a monotone function of x, which has enough distinct values to tell.
    /// </summary>
    public static bool IsFunctionOf(double[] values, double[] x) => IsRich(x) && (IsPolynomial(values, x) || IsMonotone(values, x));

    /// <summary>Whether a stored value is an exact one to rounding, in a column whose largest absolute value is given.</summary>
    public static bool IsRounded(double stored, double exact, double largest) => Math.Abs(stored - exact) <= RoundedValue * largest;

    /// <summary>Evenly spaced places among so many, which are enough to settle a question.</summary>
    public static int[] Probes(int total)
    {
        int count = Math.Min(RowsLookedAt, total);
        return [.. Enumerable.Range(0, count).Select(at => (int)((long)at * total / count))];
    }

    private static bool IsRich(double[] values) => values.Distinct().Skip(LeastValues - 1).Any();

    /// <summary>Up to a cubic. What a line explains is no evidence: a very strong instrument is nearly its regressor.</summary>
    private static bool IsPolynomial(double[] values, double[] x)
    {
        double mean = x.Average();
        double[] centered = Array.ConvertAll(x, value => value - mean),
            squares = Vectors.Times(centered, centered);
        double leftByCubic = SmallFit.Unexplained(values, x, squares, Vectors.Times(squares, centered));
        return leftByCubic < RoundedVariance && NeedsMore(SmallFit.Unexplained(values, x), leftByCubic);
    }

    private static bool IsCenteredProduct(double[] values, double[] x, double[] other) =>
        IsRich(values)
        && NeedsMore(SmallFit.Unexplained(values, x, other), SmallFit.Unexplained(values, x, other, Vectors.Times(x, other)));

    private static bool NeedsMore(double leftByLines, double leftByAll) => leftByAll < RoundedVariance && leftByAll < leftByLines / 100;

    /// <summary>Whether the values only rise, or only fall, with x. A rare dummy could do so by chance.</summary>
    private static bool IsMonotone(double[] values, double[] x)
    {
        const int LeastOnEachSide = 5;
        bool Rises(int sign)
        {
            // Two neighbouring rows that move the other way settle nearly every case without a sort.
            for (int row = 1; row < x.Length; row++)
            {
                if (sign * (values[row] - values[row - 1]) * (x[row] - x[row - 1]) < 0)
                    return false;
            }

            double[] sorted = [.. x.Zip(values, (key, value) => (key, sign * value)).Order().Select(pair => pair.Item2)];
            return sorted[LeastOnEachSide - 1] < sorted[^LeastOnEachSide]
                && sorted.Zip(sorted.Skip(1)).All(pair => pair.First <= pair.Second);
        }

        return Rises(1) || Rises(-1);
    }

    /// <summary>The plain product on every row, which finds one of two dummies too.</summary>
    private bool IsProduct(double[] values, double[] x, double[] other)
    {
        double largest = rows.Max(row => Math.Abs(values[row]));
        bool Matches(int row) => IsRounded(values[row], x[row] * other[row], largest);
        return rows.All(Matches) && Enumerable.Range(0, values.Length).All(Matches);
    }
}
