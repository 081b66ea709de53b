using System.Runtime.CompilerServices;
using ClusterInference.Data.Formulas;
using ClusterInference.Numerics;

namespace ClusterInference.Data;

/// <summary>
/// A slope's variable, less a part that its effect's intercepts and earlier slopes explain exactly. The cube of a year is 8e9, and
/// only about 3 of that is new beyond the lower powers, so taking those off afterwards would leave mostly rounding. Instead, in each
/// level, a variable t becomes p_1 = t − t_1, and its k-th power becomes Newton's polynomial p_k = (t − t_k) p_(k−1). The node t_k is
/// the value of t at which |p_(k−1)| is largest (Leja's order). The span is the same, and nothing cancels.
/// </summary>
internal sealed class ReducedSlope
{
    // A variable is a multiple of a power of another when it is so to this share in every row, which allows for 15 printed digits.
    private const double ExactPower = 1e-13;

    // Single precision, or seven printed digits, moves a stored power by less than this share.
    private const double RoundedPower = 1e-6;

    // That matters when it is over this share of what the power adds to the lower ones.
    private const double HarmfulRounding = 1e-3;

    // Whole numbers below 2^53 carry no rounding.
    private const double LargestExact = 9_007_199_254_740_992;

    private readonly Partition levels;

    // The power below, or null for t itself; t; and whether it is free of rounding.
    private readonly ReducedSlope? lower;
    private readonly double[] root;
    private readonly bool isExact;

    // The variable as given is this multiple of t^k.
    private readonly double multiple;

    // For each power of t from 0 to k, its coefficient in p_k in each level.
    private readonly double[][] coefficients;

    private ReducedSlope(NamedVector given, Partition levels, ReducedSlope? lower, double multiple)
    {
        (Given, this.levels, this.lower, this.multiple) = (given, levels, lower, multiple);
        root = lower?.root ?? given.Values;
        isExact = lower?.isExact ?? AreWhole(root);

        double[] nodes = Vectors.Gather(root, LargestRows(lower?.Values));
        double[] gaps = [.. root];
        levels.Subtract(gaps, nodes);
        Values = Vectors.Times(gaps, lower?.Values);

        // A rounding of t by the share e moves p_k by up to e (|t p_(k−1)| + |t − t_k| m_(k−1)), which is e m_k.
        Magnitudes =
            isExact ? Values
            : lower is null ? root
            : [.. root.Select((t, row) => Math.Abs(t * lower.Values[row]) + Math.Abs(gaps[row] * lower.Magnitudes[row]))];

        double[][] before = lower?.coefficients ?? [Vectors.Filled(nodes.Length, 1)];
        coefficients = [new double[nodes.Length], .. before.Select(power => (double[])[.. power])];
        for (int power = 0; power < before.Length; power++)
            Vectors.AddScaled(coefficients[power], -1, Vectors.Times(nodes, before[power]));
    }

    public NamedVector Given { get; }

    /// <summary>Each row's p_k.</summary>
    public double[] Values { get; }

    /// <summary>For each row, the size of which the rounding in p_k is a share.</summary>
    public double[] Magnitudes { get; }

    /// <summary>The term for the power that the variable holds, if it has too few digits to tell it from the lower ones.</summary>
    public string? StandsFor { get; private set; }

    private int Degree => coefficients.Length - 1;

    private ReducedSlope First => lower?.First ?? this;

    /// <summary>
    /// The variables in their order, except that a power follows its lower ones. Powers are recognised by their values, so it does not
    /// matter how they were written, or whether they were computed before the data were read.
    /// </summary>
    public static ReducedSlope[] Of(IReadOnlyList<NamedVector> variables, Partition levels)
    {
        Dictionary<NamedVector, (NamedVector Lower, double Multiple)> powers = FindPowers(variables);
        OrderedDictionary<NamedVector, ReducedSlope> reduced = [];
        ReducedSlope Reduce(NamedVector variable)
        {
            if (reduced.TryGetValue(variable, out ReducedSlope? known))
                return known;
            ReducedSlope slope = powers.TryGetValue(variable, out (NamedVector Lower, double Multiple) power)
                ? new(variable, levels, Reduce(power.Lower), power.Multiple)
                : new(variable, levels, null, 1);
            return reduced[variable] = slope;
        }

        foreach (NamedVector variable in variables)
            Reduce(variable);
        foreach (ReducedSlope plain in reduced.Values.Where(slope => slope.lower is null))
        {
            IEnumerable<ReducedSlope> others = reduced.Values.Where(other => other.First != plain);
            plain.StandsFor = others.Select(plain.AsRoundedPowerAbove).FirstOrDefault(term => term is not null);
        }

        return [.. reduced.Values];
    }

    /// <summary>Each level's estimate times p_k, as a part of its intercept, which has no variable, and of each slope.</summary>
    public IEnumerable<(NamedVector? Variable, double[] Part)> Expand(double[] estimates)
    {
        yield return (null, Vectors.Times(estimates, coefficients[0]));
        for (ReducedSlope? power = this; power is not null; power = power.lower)
            yield return (power.Given, Vectors.Scaled(Vectors.Times(estimates, coefficients[power.Degree]), 1 / power.multiple));
    }

    /// <summary>For each multiple of t^k whose lower powers are all present: the variable for t^(k−1), and the multiple.</summary>
    private static Dictionary<NamedVector, (NamedVector Lower, double Multiple)> FindPowers(IReadOnlyList<NamedVector> variables)
    {
        (NamedVector Variable, double Multiple)[] PowersOf(NamedVector t)
        {
            List<(NamedVector Variable, double Multiple)> chain = [(t, 1)];
            IEnumerable<(NamedVector, double)> Next() =>
                from other in variables.Except(chain.Select(link => link.Variable))
                let multiple = MultipleOfPower(other.Values, t.Values, chain.Count + 1)
                where multiple is not null && MultipleOfPower(other.Values, t.Values, 1) is null
                select (other, multiple.Value);
            while (Next().Take(1).ToArray() is [var next])
                chain.Add(next);
            return [.. chain];
        }

        // The longest chains go first, since t⁴ is also the square of t².
        Dictionary<NamedVector, (NamedVector, double)> powers = [];
        HashSet<NamedVector> taken = [];
        foreach ((NamedVector Variable, double Multiple)[] chain in variables.Select(PowersOf).OrderByDescending(chain => chain.Length))
        {
            for (int k = 0; k < chain.Length && taken.Add(chain[k].Variable); k++)
            {
                if (k > 0)
                    powers[chain[k].Variable] = (chain[k - 1].Variable, chain[k].Multiple);
            }
        }

        return powers;
    }

    /// <summary>The c for which the values are c t^k; null if there is none.</summary>
    private static double? MultipleOfPower(double[] values, double[] t, int k)
    {
        int first = Array.FindIndex(t, value => value != 0);
        double multiple = first < 0 ? 0 : values[first] / Math.Pow(t[first], k);
        return double.IsNormal(multiple) && IsPower(values, multiple, t, k, ExactPower) ? multiple : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool AreWhole(double[] values)
    {
        foreach (double value in values)
        {
            if (!double.IsInteger(value) || Math.Abs(value) >= LargestExact)
                return false;
        }

        return true;
    }

    private static bool IsPower(double[] values, double multiple, double[] t, int k, double tolerance)
    {
        for (int row = 0; row < values.Length; row++)
        {
            double power = multiple;
            for (int factor = 0; factor < k; factor++)
                power *= t[row];
            if (!(Math.Abs(values[row] - power) <= tolerance * Math.Abs(values[row])))
                return false;
        }

        return true;
    }

    /// <summary>The term for the power above another, if this variable is that power with harmful rounding; else null.</summary>
    private string? AsRoundedPowerAbove(ReducedSlope other)
    {
        int k = other.Degree + 1;
        if (!IsPower(Given.Values, 1, other.root, k, RoundedPower))
            return null;
        double rounding = Vectors.Norm([.. Given.Values.Zip(other.root, (value, t) => value - Math.Pow(t, k))]),
            added = Vectors.Norm(new ReducedSlope(Given, levels, other, 1).Values);
        string code = other.First.Given.Lineage.Factors is [Variable only] ? only.Code : $"({other.First.Given.Name})";
        return rounding > HarmfulRounding * added ? FormattableString.Invariant($"I({code}^{k})") : null;
    }

    /// <summary>Each level's first row with the largest absolute value; without values, its first row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] LargestRows(double[]? values)
    {
        var rows = new int[levels.ClusterCount];
        Array.Fill(rows, -1);
        int[] codes = levels.Codes;
        for (int row = 0; row < codes.Length; row++)
        {
            ref int best = ref rows[codes[row]];
            if (best < 0 || (values is not null && Math.Abs(values[row]) > Math.Abs(values[best])))
                best = row;
        }

        return rows;
    }
}
