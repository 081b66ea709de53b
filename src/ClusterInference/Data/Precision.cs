using System.Globalization;

namespace ClusterInference.Data;

/// <summary>How finely a source stores its numbers, from the finest to the coarsest.</summary>
internal enum Precision
{
    Double,
    Single,
    Half,
}

/// <summary>
/// In single precision 0.3 is stored as 0.30000001192…, and a column keeps that value. These go between the stored value and the decimal
/// that it stands for. Whole numbers are counts and ids, which both leave alone, so that 16777217 is never taken for 16777216.
/// </summary>
internal static class Precisions
{
    public static Precision Coarser(Precision first, Precision second) => first > second ? first : second;

    /// <summary>The value as this precision would store it; the value itself if that would be a whole number or overflow.</summary>
    public static double Round(this Precision precision, double value)
    {
        double stored = precision switch
        {
            Precision.Single => (float)value,
            Precision.Half => (double)(Half)value,
            _ => value,
        };
        return IsKept(stored) ? value : stored;
    }

    /// <summary>The shortest decimal that this precision stores as the given value.</summary>
    public static double AsWritten(this Precision precision, double stored)
    {
        if (precision == Precision.Double || IsKept(stored))
            return stored;
        Span<char> digits = stackalloc char[32];
        _ =
            precision == Precision.Single
                ? ((float)stored).TryFormat(digits, out int length, provider: CultureInfo.InvariantCulture)
                : ((Half)stored).TryFormat(digits, out length, provider: CultureInfo.InvariantCulture);
        return double.Parse(digits[..length], CultureInfo.InvariantCulture);
    }

    private static bool IsKept(double stored) =>
        !double.IsFinite(stored) || (double.IsInteger(stored) && Math.Abs(stored) < Column.FirstInexactWhole);
}
