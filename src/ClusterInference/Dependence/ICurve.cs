using ClusterInference.Numerics;

namespace ClusterInference.Dependence;

/// <summary>How correlation falls with separation: a function f with f(0) = 1 that is negligible beyond 40.</summary>
internal interface ICurve
{
    /// <summary>share · f(h), a register at a time.</summary>
    /// <param name="spatial">s, the part of h that is distance.</param>
    /// <param name="separation">h.</param>
    /// <param name="share">The share of the variance that is not the nugget.</param>
    T At<T>(T spatial, T separation, T share)
        where T : unmanaged, ILanes<T>;

    /// <summary>Its own parameters in words, such as <c>smoothness 1</c>.</summary>
    string Describe();
}
