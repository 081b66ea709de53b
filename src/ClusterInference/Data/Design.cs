using ClusterInference.Guards;
using ClusterInference.Numerics;

namespace ClusterInference.Data;

/// <summary>A model's terms and row weights: all that an estimator reads. The arrays are shared and never written to.</summary>
internal sealed record Design(
    NamedVector Outcome,
    NamedVector[] Exogenous,
    NamedVector[] Endogenous,
    NamedVector[] Instruments,
    Effect[] Effects,
    double[]? Weights
) : Terms(Outcome, Exogenous, Endogenous, Instruments, Effects)
{
    /// <summary>The most regressors and instruments together.</summary>
    public const int MaxColumns = 2_000;

    /// <summary>The most rows times columns: 8 GB of doubles.</summary>
    public const long MaxCells = 1_000_000_000;

    /// <summary>What is added to xθ with a coefficient of 1; null for nothing.</summary>
    public double[]? Offset { get; init; }

    /// <summary>An auxiliary least-squares problem whose columns need no names.</summary>
    public static Design Plain(double[] outcome, IEnumerable<double[]> regressors) =>
        new(new NamedVector("values", outcome), [.. regressors.Select(column => new NamedVector("regressor", column))], [], [], [], null);

    public static void CheckSize(double columns, int rows, string culprit)
    {
        if (columns > MaxColumns || columns * rows > MaxCells)
            throw Guard.Invalid(
                $"With '{Guard.Shorten(culprit)}' the model has {columns:N0} columns on {rows:N0} rows; the limits are {MaxColumns:N0} columns and {MaxCells:N0} cells. Absorb a category with many levels by writing it after '|'."
            );
    }

    public Design Take(int[] rows)
    {
        NamedVector Cut(NamedVector column) => column.Take(rows);
        return new Design(
            Cut(Outcome),
            [.. Exogenous.Select(Cut)],
            [.. Endogenous.Select(Cut)],
            [.. Instruments.Select(Cut)],
            [.. Effects.Select(effect => effect.Take(rows))],
            Weights is null ? null : Vectors.Gather(Weights, rows)
        )
        {
            Offset = Offset is null ? null : Vectors.Gather(Offset, rows),
        };
    }

    /// <summary>The same model with one exogenous regressor last, so that it, not a control, is dropped if they are collinear.</summary>
    public Design WithLast(string? name) => this with { Exogenous = [.. Exogenous.OrderBy(column => column.Name == name)] };

    /// <summary>The least-squares regression of the outcome on the exogenous regressors and the instruments.</summary>
    public Design ReducedForm() => this with { Exogenous = [.. Exogenous, .. Instruments], Endogenous = [], Instruments = [] };
}
