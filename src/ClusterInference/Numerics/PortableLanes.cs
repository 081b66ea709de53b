using System.Numerics;
using System.Runtime.CompilerServices;

namespace ClusterInference.Numerics;

/// <summary>The runtime's own vector width: 256 bits with AVX2, 128 on Arm.</summary>
internal readonly unsafe struct PortableLanes(Vector<double> value) : ILanes<PortableLanes>
{
    private readonly Vector<double> bits = value;

    public static bool IsSupported => Vector.IsHardwareAccelerated;

    public static int Count => Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes operator +(PortableLanes a, PortableLanes b) => new(a.bits + b.bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes operator -(PortableLanes a, PortableLanes b) => new(a.bits - b.bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes operator *(PortableLanes a, PortableLanes b) => new(a.bits * b.bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes operator /(PortableLanes a, PortableLanes b) => new(a.bits / b.bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes Of(double value) => new(Vector.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes Load(double* source) => new(Vector.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(PortableLanes value, double* target) => value.bits.Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes MultiplyAdd(PortableLanes a, PortableLanes b, PortableLanes c) =>
        new(Vector.MultiplyAddEstimate(a.bits, b.bits, c.bits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes Min(PortableLanes a, PortableLanes b) => new(Vector.MinNative(a.bits, b.bits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes Abs(PortableLanes a) => new(Vector.Abs(a.bits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes Sqrt(PortableLanes a) => new(Vector.SquareRoot(a.bits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes WhereAtLeast(PortableLanes a, PortableLanes b, PortableLanes value) =>
        new(Vector.GreaterThanOrEqual<double>(a.bits, b.bits) & value.bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes ShiftBits(PortableLanes a, int bits) => new(a.bits << bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes Xor(PortableLanes a, PortableLanes b) => new(a.bits ^ b.bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(PortableLanes a) => Vector.Sum(a.bits);
}
