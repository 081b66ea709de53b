using System.Runtime.InteropServices;

namespace ClusterInference.Numerics;

/// <summary>Uninitialised native doubles that start on a cache line, so that no 512-bit load straddles two.</summary>
internal sealed unsafe class AlignedBuffer(long length) : IDisposable
{
    public double* Start { get; private set; } = (double*)NativeMemory.AlignedAlloc((nuint)(Math.Max(length, 1) * sizeof(double)), 64);

    public long Length => length;

    public AlignedBuffer Cleared()
    {
        NativeMemory.Clear(Start, (nuint)(length * sizeof(double)));
        return this;
    }

    public void Dispose()
    {
        NativeMemory.AlignedFree(Start);
        Start = null;
    }
}
