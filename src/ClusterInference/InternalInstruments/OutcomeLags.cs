using System.Collections.Concurrent;
using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Numerics;

namespace ClusterInference.InternalInstruments;

/// <summary>Tells how far back a term reads the outcome: from the formula for lag(), and from the data for a stored column.</summary>
internal sealed class OutcomeLags
{
    private readonly Sample sample;
    private readonly Terms terms;
    private readonly StoredLags? stored;

    // The outcome, then each column that it is computed from.
    private readonly double[][] outcomes;

    // How far each column of the data lags the outcome: as the formula says of the outcome's own columns, and as the values say of
    // any other that was asked about.
    private readonly Dictionary<string, double> written = [];
    private readonly ConcurrentDictionary<string, StoredLag?> guessed = [];

    public OutcomeLags(Sample sample, Terms terms, PanelRows? panel)
    {
        (this.sample, this.terms, stored) = (sample, terms, panel is null ? null : new StoredLags(panel));
        Lineage outcome = terms.Outcome.Lineage;
        foreach (IGrouping<string, Source> uses in outcome.Sources.GroupBy(source => source.Column))
            written[uses.Key] = -uses.Min(source => source.Lag);
        IEnumerable<Source> parts = outcome.Factors is [Variable] ? [] : outcome.Sources.Where(source => source.Lag == 0);
        outcomes = [terms.Outcome.Values, .. parts.Select(source => Numbers(source.Column)).OfType<double[]>()];
    }

    /// <summary>The shortest lag of the outcome that a term holds, in periods; null if it holds none.</summary>
    public double? Shortest(Lineage term) => term.Sources.Select(Lag).Where(lag => lag > 0).Min();

    /// <summary>Whether a term holds a later value of the outcome.</summary>
    public bool Leads(Lineage term) => term.Sources.Any(source => Lag(source) < 0);

    /// <summary>Whether a term's shortest lag of the outcome is known only from a column's values.</summary>
    public bool IsGuessed(Lineage term) =>
        Shortest(term) is { } lag && !term.Sources.Any(source => written.ContainsKey(source.Column) && Lag(source) == lag);

    /// <summary>The columns through which a term would hold a past outcome, if they were what they resemble.</summary>
    public IEnumerable<(string Column, StoredLag Likeness)> NearMisses(Lineage term) =>
        from source in term.Sources
        let likeness = written.ContainsKey(source.Column) ? null : Guess(source.Column)
        where likeness is { NearMiss: not null } && likeness.Periods + source.Lag > 0
        select (source.Column, likeness);

    /// <summary>Whether a regressor is the outcome itself at some lag, and not a function of that or a product with it.</summary>
    public bool IsPlain(NamedVector regressor)
    {
        if (stored is null || Shortest(regressor.Lineage) is not { } lag)
            return false;

        // A short panel has no fitted rows that far apart, and then only the formula can tell.
        bool isWritten =
            regressor is { IsDummy: false, Lineage.Factors: [Call { IsShift: true } shift] }
            && terms.Outcome.Lineage.Factors is [var outcome]
            && shift.Arguments[0].Code == outcome.Code;
        return isWritten || stored.IsCopy(regressor.Values, outcomes[0], lag);
    }

    private double? Lag(Source source)
    {
        if (written.TryGetValue(source.Column, out double lag))
            return lag + source.Lag;
        return Guess(source.Column) is { NearMiss: null } match ? match.Periods + source.Lag : null;
    }

    private double[]? Numbers(string column) =>
        sample.Data[column] is { Kind: ColumnKind.Number } numbers ? Vectors.Gather(numbers.AsNumbers(), sample.Rows) : null;

    private StoredLag? Guess(string column) => guessed.GetOrAdd(column, Examine);

    /// <summary>A match with any form of the outcome, or failing that a near miss.</summary>
    private StoredLag? Examine(string column)
    {
        if (stored is null || Numbers(column) is not { } values)
            return null;
        NamedVector[] partners = Array.FindAll(terms.Regressors, other =>
            other.Lineage.Columns.Any() && !other.Lineage.Columns.Contains(column)
        );
        StoredLag[] found = [.. outcomes.Select(outcome => stored.Find(values, outcome, partners)).OfType<StoredLag>()];
        return Array.Find(found, lag => lag.NearMiss is null) ?? found.FirstOrDefault();
    }
}
