using System.Runtime.CompilerServices;
using ClusterInference.Estimation.Linear;

namespace ClusterInference.Estimation.Nonlinear;

/// <summary>One Newton step: Δθ = (X′HX)⁻¹X′(ws) and Δη = XΔθ, where X is n × k with the effects and H holds the n weights wh.</summary>
/// <param name="Index">The change in each row's η.</param>
/// <param name="Slopes">The change in each coefficient.</param>
/// <param name="Size">The largest change in any row's η.</param>
/// <param name="RelativeSize">The same as a share of 1 + |η|.</param>
internal sealed record Step(double[] Index, double[] Slopes, double Size, double RelativeSize)
{
    /// <summary>The step from a point, under the weights of a system that may have been solved at an earlier one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Step Of(Solution system, Iterate point)
    {
        (double[] change, double[] slopes) = system.Fit(system.Unweighted(point.Scores));
        (double size, double relative) = (0, 0);
        for (int row = 0; row < change.Length; row++)
        {
            double length = Math.Abs(change[row]);
            if (length > size)
                size = length;
            if (length > relative * (1 + Math.Abs(point.Index[row])))
                relative = length / (1 + Math.Abs(point.Index[row]));
        }

        return new Step(change, slopes, size, relative);
    }
}
