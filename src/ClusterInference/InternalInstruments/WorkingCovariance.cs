using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.InternalInstruments.LeaveOut;
using ClusterInference.Numerics;
using ClusterInference.Threading;
using static System.FormattableString;

namespace ClusterInference.InternalInstruments;

/// <summary>
/// A guess at how a regressor, or the errors, vary together within a cluster. It weights the internal instrument: a good guess
/// gains precision, and a wrong one costs only precision. Its scale changes nothing.
/// </summary>
public sealed class WorkingCovariance
{
    private readonly string description;
    private readonly Func<int, int, double>? function;
    private readonly (double Persistence, double UnitShare)? shape;

    private WorkingCovariance(string description, Func<int, int, double>? function, (double, double)? shape) =>
        (this.description, this.function, this.shape) = (description, function, shape);

    /// <summary>
    /// For a panel's regressor: <see cref="Autoregressive"/>, fitted to the outcome's nearest lag or, without one, to the tested
    /// regressor.
    /// </summary>
    public static WorkingCovariance Fitted { get; } = new("fitted", null, null);

    /// <summary>Whether it goes by the rows' units and times, as all but the caller's own function do.</summary>
    internal bool NeedsPanel => function is null;

    /// <summary>For a panel: (1 − unitShare) · persistence^k + unitShare between a unit's rows k periods apart, and zero between units.</summary>
    /// <param name="persistence">From 0 up to, but not including, 1. A period is the usual time between a unit's rows.</param>
    /// <param name="unitShare">The share of the variance that is constant within a unit: from 0 up to, but not including, 1.</param>
    public static WorkingCovariance Autoregressive(double persistence, double unitShare = 0) =>
        persistence is >= 0 and < 1 && unitShare is >= 0 and < 1
            ? new(Invariant($"persistence {persistence:G4} and unit share {unitShare:G4}"), null, (persistence, unitShare))
            : throw Guard.Invalid($"The persistence is {persistence} and the unit share {unitShare}. Use values from 0 to below 1.");

    /// <summary>
    /// Any covariance that is positive definite in each cluster. It must not be estimated freely from the same data, which brings
    /// the bias back. With regression weights, it describes the rows times their root weights.
    /// </summary>
    /// <param name="covariance">Takes two zero-based rows of the data. It is asked, on one thread, only about rows of one cluster.</param>
    public static WorkingCovariance FromFunction(Func<int, int, double> covariance)
    {
        ArgumentNullException.ThrowIfNull(covariance);
        return new("given by a function", covariance, null);
    }

    /// <summary>The covariance in words.</summary>
    public override string ToString() => description;

    /// <summary>The panel, for a covariance that needs one.</summary>
    internal static PanelRows Require(PanelRows? panel) =>
        panel
        ?? throw Guard.Invalid(
            $"Fitted and autoregressive weights, which {Setting.Of(nameof(InternalIvOptions.Efficient))} uses, need a panel: a unit and a time in every fitted row, several rows in some unit, and no unit and time twice. Declare one with {TimeSetting.Panel}. For other data, use the default with {Setting.On(nameof(InternalIvOptions.CenterLevel))}."
        );

    /// <summary>The matrix on the rows in use, scaled to an average variance of 1.</summary>
    /// <param name="sample">The rows in use.</param>
    /// <param name="clusters">Their clusters.</param>
    /// <param name="panel">Their panel, if they form one.</param>
    /// <param name="scales">What each row of an autoregressive shape is multiplied by, or null.</param>
    /// <param name="name">The option that holds it, for messages.</param>
    internal BlockMatrix Build(Sample sample, Partition clusters, PanelRows? panel, double[]? scales, string name)
    {
        Func<int, int, double> entry = shape is var (persistence, unitShare)
            ? AutoregressiveEntries(Require(panel), persistence, unitShare, scales)
            : (i, j) => function!(sample.Source(i), sample.Source(j));
        var matrix = new BlockMatrix(clusters.Members, Array.ConvertAll(clusters.Members, rows => Block(rows, entry)));
        Work.ForBatched(clusters.ClusterCount, cluster =>
        {
            if (Fault(matrix.Blocks[cluster], Array.ConvertAll(clusters.Members[cluster], sample.Source)) is { } fault)
                throw Guard.Invalid(
                    $"{name} ({this}) is no covariance in cluster '{clusters.Labels[cluster]}': {fault}. Give a finite, symmetric and positive definite one; a little more variance on the diagonal often mends it."
                );
        });
        double average = matrix.Trace() / sample.Count;
        return matrix with { Blocks = Array.ConvertAll(matrix.Blocks, block => Array.ConvertAll(block, value => value / average)) };
    }

    private static Func<int, int, double> AutoregressiveEntries(PanelRows panel, double persistence, double unitShare, double[]? scales) =>
        (i, j) =>
        {
            if (panel.UnitOfRow[i] != panel.UnitOfRow[j])
                return 0;
            double periods = Math.Abs(panel.Times[i] - panel.Times[j]) / panel.Step;
            return ((1 - unitShare) * Math.Pow(persistence, periods) + unitShare) * (scales is null ? 1 : scales[i] * scales[j]);
        };

    private static double[] Block(int[] rows, Func<int, int, double> entry)
    {
        var block = new double[rows.Length * rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            Work.CheckCancelled();
            for (int j = 0; j < rows.Length; j++)
                block[i * rows.Length + j] = entry(rows[i], rows[j]);
        }

        return block;
    }

    private static string? Fault(double[] block, int[] sources)
    {
        // Entries that should be equal may differ in their last digits. A row with less variance of its own has no usable inverse.
        const double Asymmetry = 1e-12,
            LeastOwnShare = 1e-10;
        int size = sources.Length;
        for (int at = 0; at < block.Length; at++)
        {
            (int i, int j) = Math.DivRem(at, size);
            if (!double.IsFinite(block[at]))
                return Invariant($"it is {block[at]} for the zero-based rows {sources[i]} and {sources[j]}");
            if (Math.Abs(block[at] - block[j * size + i]) > Asymmetry * Math.Abs(block[i * size + i] + block[j * size + j]))
                return Invariant($"it changes when the zero-based rows {sources[i]} and {sources[j]} change places");
        }

        int rank = Triangular.Cholesky([.. block.Chunk(size)], row => LeastOwnShare * Math.Abs(block[row * size + row]));
        return rank < size ? "it is singular or has a negative eigenvalue" : null;
    }
}
