using System.Runtime.CompilerServices;

namespace ClusterInference.Numerics;

/// <summary>One double, for processors without vector instructions, where emulated vectors are ten times slower than this.</summary>
internal readonly unsafe struct ScalarLanes(double value) : ILanes<ScalarLanes>
{
    private readonly double number = value;

    public static int Count => 1;

    private long Bits => BitConverter.DoubleToInt64Bits(number);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLanes operator +(ScalarLanes a, ScalarLanes b) => new(a.number + b.number);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLanes operator -(ScalarLanes a, ScalarLanes b) => new(a.number - b.number);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLanes operator *(ScalarLanes a, ScalarLanes b) => new(a.number * b.number);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLanes operator /(ScalarLanes a, ScalarLanes b) => new(a.number / b.number);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLanes Of(double value) => new(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLanes Load(double* source) => new(*source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(ScalarLanes value, double* target) => *target = value.number;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLanes MultiplyAdd(ScalarLanes a, ScalarLanes b, ScalarLanes c) => new(a.number * b.number + c.number);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLanes Min(ScalarLanes a, ScalarLanes b) => new(double.MinNative(a.number, b.number));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLanes Abs(ScalarLanes a) => new(Math.Abs(a.number));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLanes Sqrt(ScalarLanes a) => new(Math.Sqrt(a.number));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLanes WhereAtLeast(ScalarLanes a, ScalarLanes b, ScalarLanes value) =>
        new(BitConverter.Int64BitsToDouble(-(a.number >= b.number ? 1L : 0) & value.Bits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLanes ShiftBits(ScalarLanes a, int bits) => new(BitConverter.Int64BitsToDouble(a.Bits << bits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLanes Xor(ScalarLanes a, ScalarLanes b) => new(BitConverter.Int64BitsToDouble(a.Bits ^ b.Bits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(ScalarLanes a) => a.number;
}
