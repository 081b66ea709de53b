using System.Runtime.CompilerServices;

namespace ClusterInference.Numerics;

/// <summary>The one place that chooses the vector width. The compiler settles the choice, so a call costs no branch.</summary>
internal static class Lanes
{
    /// <summary>Runs a job on the widest registers that the processor has.</summary>
    /// <returns>The job, with whatever result it stored in itself.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TJob Run<TJob>(TJob job)
        where TJob : struct, IVectorJob
    {
        if (Lanes512.IsSupported)
            job.Run<Lanes512>();
        else if (PortableLanes.IsSupported)
            job.Run<PortableLanes>();
        else
            job.Run<ScalarLanes>();
        return job;
    }
}
