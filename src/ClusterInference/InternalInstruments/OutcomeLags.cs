using System.Text.RegularExpressions;
using ClusterInference.Data;
using ClusterInference.Numerics;

namespace ClusterInference.InternalInstruments;

/// <summary>
/// Tells how far back a term reads the outcome. The formula shows that for lag(); the data show it for a lag that was stored as a
/// column of its own, and for the level of an outcome that was stored as a change.
/// </summary>
internal sealed partial class OutcomeLags
{
    // Stored lags are looked for this many periods back.
    private const int MostSteps = 24;

    // Fewer agreeing rows than this could be chance, as in a rare yes/no outcome.
    private const int LeastAgreements = 10;

    // Stata stores a generated column in single precision.
    private const double StorageError = 1e-6;

    private readonly Sample sample;
    private readonly PanelRows? panel;
    private readonly string outcomeName;

    // The outcome, then each column that it is computed from.
    private readonly double[][] outcomes;

    // For each column of the data that was asked about, how far it lags the outcome; null if it is unrelated.
    private readonly Dictionary<string, double?> lagOfColumn = [];

    public OutcomeLags(Sample sample, NamedVector outcome, PanelRows? panel)
    {
        (this.sample, this.panel, outcomeName) = (sample, panel, outcome.Name);
        foreach (IGrouping<string, Source> uses in outcome.Lineage.Sources.GroupBy(source => source.Column))
            lagOfColumn[uses.Key] = -uses.Min(source => source.Lag);
        outcomes =
        [
            outcome.Values,
            .. outcome.Lineage.Sources.Where(source => source.Lag == 0).Select(source => Numbers(source.Column)).OfType<double[]>(),
        ];
    }

    /// <summary>The shortest lag of the outcome that a term holds, in time values; null if it holds none.</summary>
    public double? Shortest(Lineage term) => Lags(term).Where(lag => lag > 0).Min();

    /// <summary>Whether a term holds a later value of the outcome.</summary>
    public bool Leads(Lineage term) => Lags(term).Any(lag => lag < 0);

    /// <summary>Whether a regressor is the outcome itself at some lag, and not a function of that or a product with it.</summary>
    public bool IsPlain(NamedVector regressor)
    {
        if (panel is null || Shortest(regressor.Lineage) is not { } lag)
            return false;

        // A short panel has no fitted rows that far apart, and then only the spelling can tell.
        string spelled = LagCall().Replace(regressor.Name, "$1");
        return spelled == outcomeName || IsCopy(regressor.Values, outcomes[0], (int)Math.Round(lag / panel.Step));
    }

    [GeneratedRegex(@"^(?:lag|l)\((.*?)(?:, [0-9]+)?\)$")]
    private static partial Regex LagCall();

    private static bool Agree(double a, double b, double size) => Math.Abs(a - b) <= StorageError * size;

    private IEnumerable<double?> Lags(Lineage term) =>
        term.Sources.Select(source =>
        {
            if (!lagOfColumn.TryGetValue(source.Column, out double? lag))
                lagOfColumn[source.Column] = lag = StoredLag(source.Column);
            return lag + source.Lag;
        });

    private double[]? Numbers(string column) =>
        sample.Data[column] is { Kind: ColumnKind.Number } numbers ? Vectors.Gather(numbers.AsNumbers(), sample.Rows) : null;

    private double? StoredLag(string column)
    {
        if (panel is null || Numbers(column) is not { } values)
            return null;
        foreach (double[] outcome in outcomes)
        {
            for (int steps = 1; steps <= MostSteps; steps++)
            {
                if (IsCopy(values, outcome, steps))
                    return steps * panel.Step;
            }

            // A growth regression: the column's change is this period's outcome, or the last one's.
            if (ChangesBy(values, pair => outcome[pair.Row]))
                return 0;
            if (ChangesBy(values, pair => outcome[pair.Earlier]))
                return panel.Step;
        }

        return null;
    }

    /// <summary>Only rows in which the outcome has moved count as evidence, because a constant equals its own lag.</summary>
    private bool IsCopy(double[] values, double[] outcome, int steps)
    {
        int evidence = 0;
        foreach ((int row, int earlier) in panel!.Lagged(steps))
        {
            double size = Math.Abs(outcome[earlier]);
            if (!double.IsNaN(values[row]) && !Agree(values[row], outcome[earlier], size))
                return false;
            evidence += double.IsNaN(values[row]) || Agree(outcome[row], outcome[earlier], size) ? 0 : 1;
        }

        return evidence >= LeastAgreements;
    }

    private bool ChangesBy(double[] values, Func<(int Row, int Earlier), double> change)
    {
        int evidence = 0;
        foreach ((int Row, int Earlier) pair in panel!.Lagged(1))
        {
            double moved = values[pair.Row] - values[pair.Earlier],
                size = Math.Abs(values[pair.Row]) + Math.Abs(values[pair.Earlier]);
            if (!double.IsNaN(moved) && !Agree(moved, change(pair), size))
                return false;
            evidence += Math.Abs(moved) > 100 * StorageError * size ? 1 : 0;
        }

        return evidence >= LeastAgreements;
    }
}
