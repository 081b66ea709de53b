namespace ClusterInference.Numerics;

/// <summary>A register of doubles, so that one kernel compiles to AVX-512, to the portable vector width and to scalars.</summary>
internal unsafe interface ILanes<TSelf>
    where TSelf : unmanaged, ILanes<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    static abstract TSelf operator /(TSelf a, TSelf b);

    static abstract TSelf Of(double value);

    static abstract TSelf Load(double* source);

    static abstract void Store(TSelf value, double* target);

    /// <summary>a·b + c, fused where the processor can.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf c);

    /// <summary>Unspecified for NaN.</summary>
    static abstract TSelf Min(TSelf a, TSelf b);

    static abstract TSelf Abs(TSelf a);

    static abstract TSelf Sqrt(TSelf a);

    /// <summary><paramref name="value"/> where a ≥ b, zero elsewhere.</summary>
    static abstract TSelf WhereAtLeast(TSelf a, TSelf b, TSelf value);

    /// <summary>Shifts each lane's bit pattern left, to build exponents and signs.</summary>
    static abstract TSelf ShiftBits(TSelf a, int bits);

    static abstract TSelf Xor(TSelf a, TSelf b);

    static abstract double Sum(TSelf a);
}
