using System.Globalization;
using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Threading;

namespace ClusterInference.InternalInstruments;

/// <summary>
/// Says which pairs of rows are open: a pair (i, j) is open when row i's regressor may be correlated with row j's error. Every
/// other pair is assumed uncorrelated. Open pairs lie within a cluster, and a row is never open to itself.
/// </summary>
public sealed class Exclusion
{
    private readonly string description;
    private readonly Binder bind;

    private Exclusion(FormattableString description, Binder bind) =>
        (this.description, this.bind) = (description.ToString(CultureInfo.InvariantCulture), bind);

    // Gives the test of two rows in use, and adds any warnings about how the pattern meets these data.
    private delegate Func<int, int, bool> Binder(Sample sample, Partition clusters, List<InferenceWarning> warnings);

    /// <summary>Strict exogeneity: no pair is open, and the estimate is OLS.</summary>
    public static Exclusion Strict { get; } = new($"strict exogeneity", (_, _, _) => (_, _) => false) { IsStrict = true };

    /// <summary>Only a row's own error is uncorrelated with its regressor. With cluster effects this leaves nothing to estimate from.</summary>
    public static Exclusion Contemporaneous { get; } = new($"contemporaneous exogeneity only", (_, _, _) => (_, _) => true);

    /// <summary>Whether the pattern opens nothing by design.</summary>
    internal bool IsStrict { get; private init; }

    /// <summary>For a pattern in time, its time column.</summary>
    internal string? TimeColumn { get; private init; }

    /// <summary>For a pattern in time, the unit to which it is confined, if any.</summary>
    internal string? UnitColumn { get; private init; }

    // The description on some data, for a pattern of which those may use only a part.
    private Func<Sample, Partition, string>? AsUsed { get; init; }

    /// <summary>Weak exogeneity: an error may move the regressor in any later period, as in a dynamic panel.</summary>
    /// <param name="time">The time column.</param>
    /// <param name="unit">A column to which feedback is confined; null lets it reach the whole cluster.</param>
    public static Exclusion WeakExogeneity(string time, string? unit = null) =>
        InTime($"weak exogeneity in {time}{(unit is null ? "" : " within ")}{unit}", double.PositiveInfinity, time, unit);

    /// <summary>An error may move the regressor for some periods, and no longer.</summary>
    /// <param name="time">The time column.</param>
    /// <param name="periods">How long feedback lasts, in periods: 0 is strict exogeneity.</param>
    /// <param name="unit">A column to which feedback is confined; null lets it reach the whole cluster.</param>
    public static Exclusion Feedback(string time, double periods, string? unit = null) =>
        InTime(
            $"feedback for up to {periods} in {time}{(unit is null ? "" : " within ")}{unit}",
            NotNegative(periods, "The length of feedback"),
            time,
            unit
        );

    /// <summary>Spillovers, in both directions and at any time, between rows of one cluster that are closer than a cutoff.</summary>
    /// <param name="locations">Where the rows are.</param>
    /// <param name="cutoff">In km for longitude and latitude, else in the locations' unit: 0 is strict exogeneity.</param>
    public static Exclusion Distance(Locations locations, double cutoff)
    {
        ArgumentNullException.ThrowIfNull(locations);
        double under = NotNegative(cutoff, "The distance cutoff") * (1 - Sites.DistanceTolerance);
        return new($"spillovers under {cutoff} ({locations})", (sample, clusters, warnings) =>
        {
            Sites sites = locations.Resolve(sample);
            warnings.AddRange(SpilloverChecks.Warnings(sites, clusters, cutoff, under));
            return (i, j) => sites.Distance(sites.PlaceOfRow[i], sites.PlaceOfRow[j]) < under;
        }) { IsStrict = cutoff == 0 };
    }

    /// <summary>Spillovers along a network's links. A link opens every row of one id to every row of the other.</summary>
    /// <param name="idColumn">The column of ids that the links use.</param>
    /// <param name="links">Pairs of ids, as written in that column. Each lies within a cluster.</param>
    /// <param name="directed">True if From's regressor may reach To's error only; false for both ways.</param>
#pragma warning disable RS0027 // The shorter overload was released first, and the longer one has no optional parameter.
    public static Exclusion Network(string idColumn, IEnumerable<(string From, string To)> links, bool directed = false) =>
        Network(idColumn, links, directed, dropUnusable: false);
#pragma warning restore RS0027

    /// <summary>Spillovers along the links of a network that may reach beyond the data or across clusters.</summary>
    /// <param name="idColumn">The column of ids that the links use.</param>
    /// <param name="links">Pairs of ids, as written in that column.</param>
    /// <param name="directed">True if From's regressor may reach To's error only; false for both ways.</param>
    /// <param name="dropUnusable">
    /// True to leave out, with a warning, an edge file's extra columns and the links that have a blank id or one outside the data,
    /// cross clusters or join an id to itself. False refuses them. Either way one message counts them all.
    /// </param>
    public static Exclusion Network(string idColumn, IEnumerable<(string From, string To)> links, bool directed, bool dropUnusable)
    {
        ArgumentNullException.ThrowIfNull(idColumn);
        ArgumentNullException.ThrowIfNull(links);
        LinkList all = links as LinkList ?? new LinkList([.. links], []);
        FormattableString Along(int count) => $"spillovers along {count:N0} links between {idColumn}";
        return new(Along(all.Count), (sample, clusters, warnings) =>
        {
            var network = new NetworkLinks(sample, clusters, idColumn, all);
            warnings.AddRange(network.IdWarnings);
            if (network.Faults() is { } faults)
                warnings.Add(dropUnusable ? network.Dropped(faults) : throw NetworkLinks.Refusal(faults));
            return (i, j) => network.Joins(i, j) || (!directed && network.Joins(j, i));
        }) { AsUsed = (sample, clusters) => FormattableString.Invariant(Along(new NetworkLinks(sample, clusters, idColumn, all).UsedCount)) };
    }

    /// <summary>Exactly these pairs. One with a row that the fit dropped is ignored.</summary>
    /// <param name="pairs">Zero-based rows of the data: the regressor's, then the error's. Each lies within a cluster.</param>
    public static Exclusion Pairs(IEnumerable<(int RegressorRow, int ErrorRow)> pairs)
    {
        ArgumentNullException.ThrowIfNull(pairs);
        (int, int)[] all = [.. pairs];
        return new($"{all.Length:N0} listed pairs", (sample, clusters, _) => ListedPairs.OfRows(sample, clusters, all));
    }

    /// <summary>The pairs for which a function is true. It is asked, on one thread, only about distinct rows of one cluster.</summary>
    /// <param name="isOpen">Takes zero-based rows of the data: the regressor's, then the error's.</param>
    public static Exclusion Where(Func<int, int, bool> isOpen)
    {
        ArgumentNullException.ThrowIfNull(isOpen);
        return new($"pairs chosen by a predicate", (sample, _, _) => (i, j) => isOpen(sample.Source(i), sample.Source(j)));
    }

    /// <summary>The union: a pair is open if either pattern opens it.</summary>
    /// <param name="other">The other pattern.</param>
    public Exclusion Or(Exclusion other)
    {
        ArgumentNullException.ThrowIfNull(other);
        return new($"{this}, or {other}", (sample, clusters, warnings) =>
        {
            (Func<int, int, bool> first, Func<int, int, bool> second) = (
                bind(sample, clusters, warnings),
                other.bind(sample, clusters, warnings)
            );
            return (i, j) => first(i, j) || second(i, j);
        })
        {
            AsUsed = (sample, clusters) => $"{Describe(sample, clusters)}, or {other.Describe(sample, clusters)}",
            IsStrict = IsStrict && other.IsStrict,
            TimeColumn = TimeColumn ?? other.TimeColumn,
            UnitColumn = TimeColumn is null ? other.UnitColumn : UnitColumn,
        };
    }

    /// <summary>The assumption in words.</summary>
    public override string ToString() => description;

    /// <summary>The same on some data. A network then counts only the links that open a pair.</summary>
    internal string Describe(Sample sample, Partition clusters) => AsUsed?.Invoke(sample, clusters) ?? description;

    /// <summary>Each cluster's open pairs, as positions among its rows, sorted by the first.</summary>
    internal (int Row, int Column)[][] OpenPairs(Sample sample, Partition clusters, bool transposed, List<InferenceWarning> warnings)
    {
        Func<int, int, bool> isOpen = bind(sample, clusters, warnings);
        var pairs = new List<(int, int)>();
        return Array.ConvertAll(clusters.Members, rows =>
        {
            pairs.Clear();
            for (int i = 0; i < rows.Length; i++)
            {
                Work.CheckCancelled();
                for (int j = 0; j < rows.Length; j++)
                {
                    if (i != j && (transposed ? isOpen(rows[j], rows[i]) : isOpen(rows[i], rows[j])))
                        pairs.Add((i, j));
                }
            }

            return pairs.ToArray();
        });
    }

    private static double NotNegative(double value, string name) =>
        value >= 0 ? value : throw Guard.Invalid($"{name} is {value}. Use zero or more.");

    private static Exclusion InTime(FormattableString description, double periods, string time, string? unit)
    {
        ArgumentNullException.ThrowIfNull(time);
        return new(description, (sample, clusters, warnings) =>
        {
            TimeAxis axis = sample.Time(time);
            double[] times = axis.Values;
            string? declared = unit ?? sample.Data.UnitColumn;
            Partition? units = declared is null ? null : sample.Categories(declared, "unit");
            if (units is not null && Array.IndexOf(units.Straddles(clusters), true) is >= 0 and int split)
            {
                int[] rows = units.Members[split];
                int other = Array.Find(rows, row => clusters.Codes[row] != clusters.Codes[rows[0]]);
                throw Guard.Invalid(
                    $"Rows {sample.RowNumber(rows[0])} and {sample.RowNumber(other)} belong to {declared} '{units.Labels[split]}' but to different clusters, so feedback would cross clusters. Use clusters that keep each unit whole."
                );
            }

            // Weak exogeneity needs only the order of the times.
            if (double.IsFinite(periods))
                warnings.AddRange(axis.WarningsFor("the feedback", periods, axis.GapsWithin(units ?? clusters)));
            if (axis.Column.Step is not null && units is not null && axis.GapsWithin(units).Length < sample.Count - units.ClusterCount)
                warnings.Add(
                    InferenceWarning.Of(
                        WarningKind.TimeStep,
                        $"One period is {axis.Period}, and some unit has several rows in one. Those are not open to each other; if one can feed back to the next, use a shorter step."
                    )
                );
            int[]? confined = unit is null ? null : units!.Codes;
            return (i, j) =>
                times[i] > times[j]
                && times[i] - times[j] <= periods + TimeAxis.Tolerance
                && (confined is null || confined[i] == confined[j]);
        })
        {
            IsStrict = periods == 0,
            TimeColumn = time,
            UnitColumn = unit,
        };
    }
}
