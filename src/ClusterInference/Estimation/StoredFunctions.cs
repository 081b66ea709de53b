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
        int count = Math.Min(RowsLookedAt, terms.Count);
        (this.terms, rows) = (terms, [.. Enumerable.Range(0, count).Select(at => (int)((long)at * terms.Count / count))]);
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
            bool isRich = x.Distinct().Count() >= LeastValues;
            if (isRich && (IsPolynomial(values, x) || IsMonotone(values, x)))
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

    /// <summary>Up to a cubic. What a line explains is no evidence: a very strong instrument is nearly its regressor.</summary>
    private static bool IsPolynomial(double[] values, double[] x)
    {
        double mean = x.Average();
        double[] Power(int power) => Array.ConvertAll(x, value => Math.Pow(value - mean, power));
        return NeedsMore(SmallFit.Unexplained(values, x), SmallFit.Unexplained(values, x, Power(2), Power(3)));
    }

    private static bool IsCenteredProduct(double[] values, double[] x, double[] other) =>
        values.Distinct().Count() >= LeastValues
        && NeedsMore(SmallFit.Unexplained(values, x, other), SmallFit.Unexplained(values, x, other, Vectors.Times(x, other)));

    private static bool NeedsMore(double leftByLines, double leftByAll) => leftByAll < RoundedVariance && leftByAll < leftByLines / 100;

    /// <summary>Whether the values only rise, or only fall, with x. A rare dummy could do so by chance.</summary>
    private static bool IsMonotone(double[] values, double[] x)
    {
        const int LeastOnEachSide = 5;
        bool Rises(int sign)
        {
            double[] sorted = [.. x.Zip(values, (key, value) => (key, sign * value)).Order().Select(pair => pair.Item2)];
            return sorted[LeastOnEachSide - 1] < sorted[^LeastOnEachSide]
                && sorted.Zip(sorted.Skip(1)).All(pair => pair.First <= pair.Second);
        }

        return Rises(1) || Rises(-1);
    }

    /// <summary>The plain product on every row, which finds one of two dummies too.</summary>
    private bool IsProduct(double[] values, double[] x, double[] other)
    {
        double tolerance = RoundedValue * rows.Max(row => Math.Abs(values[row]));
        bool Matches(int row) => Math.Abs(values[row] - x[row] * other[row]) <= tolerance;
        return rows.All(Matches) && Enumerable.Range(0, values.Length).All(Matches);
    }
}
