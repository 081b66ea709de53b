using ClusterInference.Data;
using ClusterInference.InternalInstruments.LeaveOut;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.InternalInstruments;

/// <summary>
/// Solves Z′A(y − Xβ) = 0 for p coefficients, and keeps what their tests need. With the instruments H = A′Z and J = H′X, which is
/// not symmetric, β̂ = J⁻¹H′y.
/// </summary>
internal sealed class InstrumentedFit
{
    // J is singular when it keeps less than this share of the variation that the controls leave in X.
    private const double RankTolerance = 1e-9;

    private readonly Equation equation;
    private readonly LeaveOutOperator leaveOut;

    private InstrumentedFit(Equation equation, LeaveOutOperator leaveOut, double[][] instruments, double[][] inverse)
    {
        (this.equation, this.leaveOut, Instruments, Inverse) = (equation, leaveOut, instruments, inverse);
        Estimates = Vectors.Multiply(inverse, Vectors.Multiply(instruments, equation.Outcome));
    }

    /// <summary>The columns of H.</summary>
    public double[][] Instruments { get; }

    /// <summary>J⁻¹, by rows.</summary>
    public double[][] Inverse { get; }

    public double[] Estimates { get; }

    /// <summary>Null when J is singular.</summary>
    /// <param name="equation">Z, X and y.</param>
    /// <param name="leaveOut">A.</param>
    /// <param name="root">The columns of R, with R′R = X′MX.</param>
    public static InstrumentedFit? TrySolve(Equation equation, LeaveOutOperator leaveOut, double[][] root)
    {
        int count = root.Length;
        double[][] instruments = Work.Map(count, j => leaveOut.Apply(equation.Sources[j], transposed: true));

        // Rank is judged on R⁻ᵀJR⁻¹, which is the identity for OLS however the regressors are scaled or correlated.
        double[][] rows =
        [
            .. instruments.Select(column => Triangular.SolveTransposed(root, Vectors.Multiply(equation.Regressors, column))),
        ];
        double[][] columns =
        [
            .. Vectors.Transpose(rows).Select(column => Triangular.SolveTransposed(root, column)),
            .. Enumerable.Range(0, count).Select(j => Triangular.SolveTransposed(root, Vectors.Unit(count, j))),
        ];
        if (Triangular.Reduce(columns, Vectors.Filled(count, RankTolerance)).Length < count)
            return null;

        // The later columns held R⁻ᵀ and were rotated along, so J⁻¹ = R⁻¹(R⁻ᵀJR⁻¹)⁻¹R⁻ᵀ takes two triangular solves.
        double[][] inverse = [.. columns[count..].Select(column => Triangular.Solve(root, Triangular.Solve(columns[..count], column)))];
        return new InstrumentedFit(equation, leaveOut, instruments, Vectors.Transpose(inverse));
    }

    /// <summary>
    /// The clusters' contributions under both variances. The plain one takes H_g′U_g. The jackknife takes the fall in Z′AU when
    /// cluster g is zeroed, which is H_g′U_g + Z_g′(AU)_g − Z_g′A_gg U_g.
    /// </summary>
    public (ClusterTerms Jackknife, ClusterTerms Cluster) Terms(Partition clusters)
    {
        double[][] columns = [equation.Errors(Estimates), .. equation.Regressors];
        (double[][] Jackknife, double[][] Cluster)[] byColumn = Work.Map(columns.Length, at =>
        {
            double[] column = columns[at],
                fromOthers = leaveOut.Apply(column);
            Vectors.AddScaled(fromOthers, -1, leaveOut.ApplyWithinClusters(column));
            double[][] plain = Array.ConvertAll(Instruments, instrument => clusters.Sum(instrument, column)),
                jackknife = Array.ConvertAll(equation.Sources, source => clusters.Sum(source, fromOthers));
            for (int j = 0; j < plain.Length; j++)
                Vectors.AddScaled(jackknife[j], 1, plain[j]);
            return (jackknife, plain);
        });
        static ClusterTerms Split(double[][][] terms) => new(terms[0], terms[1..]);
        return (Split([.. byColumn.Select(terms => terms.Jackknife)]), Split([.. byColumn.Select(terms => terms.Cluster)]));
    }
}
