using ClusterInference.Data;
using ClusterInference.Estimation.Linear;

namespace ClusterInference.Estimation.Nonlinear;

/// <summary>How a run of <see cref="IteratedLeastSquares"/> ended.</summary>
internal abstract record Attempt
{
    /// <summary>The maximum was found.</summary>
    /// <param name="Linearized">The weighted least-squares problem there, whose coefficients are the estimates.</param>
    /// <param name="At">The likelihood there.</param>
    internal sealed record Converged(Solution Linearized, Iterate At) : Attempt;

    /// <summary>The likelihood rises without end in some direction.</summary>
    /// <param name="Rows">The rows that the direction predicts perfectly, in increasing order.</param>
    /// <param name="Columns">The regressors that take part in it, the most important first.</param>
    internal sealed record Separated(int[] Rows, NamedVector[] Columns) : Attempt;

    /// <summary>Neither was reached.</summary>
    /// <param name="Columns">The regressors whose coefficients were still moving, the fastest first.</param>
    internal sealed record Stalled(NamedVector[] Columns) : Attempt;
}
