namespace ClusterInference.Numerics;

/// <summary>A call that is written once for every vector width, with its arguments. <see cref="Lanes.Run"/> supplies the width.</summary>
internal interface IVectorJob
{
    void Run<T>()
        where T : unmanaged, ILanes<T>;
}
