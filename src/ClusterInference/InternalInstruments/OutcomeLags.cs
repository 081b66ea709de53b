using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Numerics;

namespace ClusterInference.InternalInstruments;

/// <summary>Tells how far back a term reads the outcome: from the formula for lag(), and from the data for a stored column.</summary>
internal sealed partial class OutcomeLags
{
    private readonly Sample sample;
    private readonly StoredLags? stored;
    private readonly string outcomeName;

    // The outcome, then each column that it is computed from.
    private readonly double[][] outcomes;

    // For each column of the data that was asked about, how far it lags the outcome; null if it is unrelated.
    private readonly ConcurrentDictionary<string, double?> lagOfColumn = [];

    public OutcomeLags(Sample sample, NamedVector outcome, PanelRows? panel)
    {
        (this.sample, stored, outcomeName) = (sample, panel is null ? null : new StoredLags(panel), outcome.Name);
        foreach (IGrouping<string, Source> uses in outcome.Lineage.Sources.GroupBy(source => source.Column))
            lagOfColumn[uses.Key] = -uses.Min(source => source.Lag);
        IEnumerable<Source> parts = outcome.Lineage.Factors is [Variable] ? [] : outcome.Lineage.Sources.Where(source => source.Lag == 0);
        outcomes = [outcome.Values, .. parts.Select(source => Numbers(source.Column)).OfType<double[]>()];
    }

    /// <summary>The shortest lag of the outcome that a term holds, in time values; null if it holds none.</summary>
    public double? Shortest(Lineage term) => Lags(term).Where(lag => lag > 0).Min();

    /// <summary>Whether a term holds a later value of the outcome.</summary>
    public bool Leads(Lineage term) => Lags(term).Any(lag => lag < 0);

    /// <summary>Whether a regressor is the outcome itself at some lag, and not a function of that or a product with it.</summary>
    public bool IsPlain(NamedVector regressor)
    {
        if (stored is null || Shortest(regressor.Lineage) is not { } lag)
            return false;

        // A short panel has no fitted rows that far apart, and then only the spelling can tell.
        string spelled = LagCall().Replace(regressor.Name, "$1");
        return spelled == outcomeName || stored.IsCopy(regressor.Values, outcomes[0], lag);
    }

    [GeneratedRegex(@"^(?:lag|l)\((.*?)(?:, [0-9]+)?\)$")]
    private static partial Regex LagCall();

    private IEnumerable<double?> Lags(Lineage term) =>
        term.Sources.Select(source => lagOfColumn.GetOrAdd(source.Column, StoredLag) + source.Lag);

    private double[]? Numbers(string column) =>
        sample.Data[column] is { Kind: ColumnKind.Number } numbers ? Vectors.Gather(numbers.AsNumbers(), sample.Rows) : null;

    private double? StoredLag(string column) =>
        stored is not null && Numbers(column) is { } values
            ? outcomes.Select(outcome => stored.Find(values, outcome)).FirstOrDefault(lag => lag is not null)
            : null;
}
