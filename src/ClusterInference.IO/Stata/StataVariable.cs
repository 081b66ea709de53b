using ClusterInference.Data;

namespace ClusterInference.IO.Stata;

internal enum StataType
{
    Byte,
    Int,
    Long,
    Float,
    Double,
    FixedText,

    /// <summary>A strL: the observation holds a key to text stored after the data.</summary>
    LongText,
}

/// <summary>A variable's description. The width is its bytes in each observation.</summary>
internal sealed record StataVariable(string Name, StataType Type, int Width, string Format, string LabelSet)
{
    public Precision Precision => Type == StataType.Float ? Precision.Single : Precision.Double;

    /// <summary>The number that a field's bits hold. The codes . and .a to .z lie above each type's largest value, and give NaN.</summary>
    public double ToNumber(ulong bits, StataLayout layout)
    {
        // The oldest format marks a missing double by one value within the range.
        if (Type == StataType.Double && layout.Release == 105 && BitConverter.UInt64BitsToDouble(bits) == Math.ScaleB(1, 333))
            return double.NaN;
        int codes = layout.HasMissingCodes ? 26 : 0;
        (double value, double firstCode) = Type switch
        {
            StataType.Byte => ((sbyte)bits, (double)(sbyte.MaxValue - codes)),
            StataType.Int => ((short)bits, short.MaxValue - codes),
            StataType.Long => ((int)bits, int.MaxValue - codes),
            StataType.Float => (BitConverter.UInt32BitsToSingle((uint)bits), Math.ScaleB(1, 127)),
            _ => (BitConverter.UInt64BitsToDouble(bits), Math.ScaleB(1, 1023)),
        };
        return value < firstCode ? value : double.NaN;
    }

    /// <summary>Units in a day for %td and %tc. Other formats, months and quarters among them, stay counts of periods.</summary>
    public double? UnitsPerDay =>
        Format.AsSpan().TrimStart("%-") switch
        {
            ['t', 'd', ..] or ['d', ..] => 1,
            ['t', 'c', ..] => 86_400_000,
            _ => null,
        };
}
