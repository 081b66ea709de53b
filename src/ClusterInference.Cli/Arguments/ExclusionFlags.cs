using System.Globalization;
using ClusterInference.Cli.Commands;
using ClusterInference.Data;
using ClusterInference.InternalInstruments;
using ClusterInference.IO;
using ClusterInference.Spatial;

namespace ClusterInference.Cli.Arguments;

/// <summary>The flags that say which pairs of rows are open, and the union of patterns that they describe.</summary>
internal sealed class ExclusionFlags
{
    private static readonly ChoiceFlag<Kind> Patterns = new(
        "--exclusion",
        "Whose errors a regressor may be correlated with. Join several with commas for their union.",
        [.. Enum.GetValues<Kind>().Select(kind => (kind.ToString().ToLowerInvariant(), kind))]
    )
    {
        IsList = true,
    };

    private static readonly Flag WithinUnit = new(
        "--within-unit",
        null,
        "For weak and feedback: confine feedback to a --unit. Default: the whole cluster."
    );
    private static readonly Flag Periods = new("--periods", "L", "For feedback: how many periods it lasts.");
    private static readonly Flag Cutoff = new("--cutoff", "D", "For distance: rows closer than this are open.");
    private static readonly Flag Edges = new("--edges", "FILE", "For network: the links, as two columns of ids. Needs --id.");
    private static readonly Flag Directed = new(
        "--directed",
        null,
        "For network: a link opens its first id's regressor to its second id's error only."
    );
    private static readonly Flag DropLinks = new(
        "--drop-links",
        null,
        "For network: leave out extra columns, and links to blank or unknown ids, across clusters or from an id to itself."
    );
    private static readonly Flag Pairs = new(
        "--pairs",
        "FILE",
        "For pairs: two columns of row numbers from 1, the regressor's and then the error's."
    );
    private static readonly Flag Sweep = new(
        "--sweep",
        "A,B,C",
        "For feedback or distance: also report these values of --periods or --cutoff."
    )
    {
        IsList = true,
    };

    private readonly Func<Context, Func<double?, Exclusion>>[] parts;

    public ExclusionFlags(Given given)
    {
        Kind[] kinds = [.. given.List(Patterns).Select(Patterns.Parse).Distinct()];
        if (kinds.Length == 0)
            throw given.Missing(Patterns);
        given.Method = $"internal-iv --exclusion {string.Join(',', given.List(Patterns))}";
        parts = [.. kinds.Select(kind => Part(given, kind))];
        int reaches = kinds.Count(kind => kind is Kind.Feedback or Kind.Distance);
        SweepValues = reaches == 0 ? [] : given.Numbers(Sweep);
        if (reaches > 1 && SweepValues.Length > 0)
            throw new InvalidInputException(
                "--sweep could mean --periods or --cutoff here. Sweep a union that has only one of feedback and distance."
            );
    }

    private enum Kind
    {
        Strict,
        Contemporaneous,
        Weak,
        Feedback,
        Distance,
        Network,
        Pairs,
    }

    public static Flag[] All => [Patterns, WithinUnit, Periods, Cutoff, .. PlaceFlags.All, Edges, Directed, DropLinks, Pairs, Sweep];

    public double[] SweepValues { get; }

    /// <summary>Reads any files once, and gives the union at a swept value, or for null at the value that the flags give.</summary>
    public Func<double?, Exclusion> Load(Context context)
    {
        Func<double?, Exclusion>[] loaded = [.. parts.Select(part => part(context))];
        return reach => loaded.Select(part => part(reach)).Aggregate((union, next) => union.Or(next));
    }

    private static Func<Context, Func<double?, Exclusion>> Part(Given given, Kind kind)
    {
        static Func<double?, Exclusion> Fixed(Exclusion exclusion) => _ => exclusion;
        switch (kind)
        {
            case Kind.Weak or Kind.Feedback:
                string time = given.Required(CommonFlags.Time);
                string? unit = given.Switch(WithinUnit) ? given.Required(CommonFlags.Unit, WithinUnit.Name) : null;
                if (kind == Kind.Weak)
                    return _ => Fixed(Exclusion.WeakExogeneity(time, unit));
                double periods = given.Number(Periods) ?? throw given.Missing(Periods);
                return _ => reach => Exclusion.Feedback(time, reach ?? periods, unit);
            case Kind.Distance:
                Func<CancellationToken, Locations> places = PlaceFlags.Read(given);
                double cutoff = given.Number(Cutoff) ?? throw given.Missing(Cutoff);
                return context =>
                {
                    Locations locations = places(context.Token);
                    return reach => Exclusion.Distance(locations, reach ?? cutoff);
                };
            case Kind.Network:
                var links = FileFlags.Reader(given, Edges, ReadWithBlanks);
                (string id, bool directed, bool drop) = (given.Required(PlaceFlags.Id), given.Switch(Directed), given.Switch(DropLinks));
                return context => Fixed(Exclusion.Network(id, links(context.Token), directed, drop));
            case Kind.Pairs:
                var pairs = FileFlags.Reader(given, Pairs, ReadWithBlanks);
                return context => Fixed(Exclusion.Pairs(InTable(Rows(pairs(context.Token)), context.Fit.Data)));
            default:
                return _ => Fixed(kind == Kind.Strict ? Exclusion.Strict : Exclusion.Contemporaneous);
        }
    }

    /// <summary>Blank ids are judged later, with the list's other faults.</summary>
    private static IReadOnlyList<(string From, string To)> ReadWithBlanks(string path, DataFileOptions options, CancellationToken token) =>
        DataFile.ReadEdges(path, options with { KeepBlankIds = true }, token);

    private static IEnumerable<(int, int)> Rows(IReadOnlyList<(string From, string To)> pairs) =>
        pairs is LinkList { ExtraColumns: [var extra, ..] }
            ? throw new InvalidInputException($"The file of {Pairs.Name} has a third column, '{extra}'. Keep only the two row numbers.")
            : pairs.Select(pair => (Row(pair.From), Row(pair.To)));

    /// <summary>The file counts rows before any filter. A pair with a row that was filtered out opens nothing.</summary>
    private static IEnumerable<(int, int)> InTable(IEnumerable<(int, int)> pairs, Dataset data)
    {
        int[] kept = [.. Enumerable.Range(0, data.RowCount).Select(row => data.RowNumber(row) - 1)];
        int Place(int row) => row < data.RowCountBeforeFilters ? Array.BinarySearch(kept, row) : row;
        return pairs.Select(pair => (Place(pair.Item1), Place(pair.Item2))).Where(pair => pair is (>= 0, >= 0));
    }

    private static int Row(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int row) && row > 0
            ? row - 1
            : throw new InvalidInputException(
                $"The file of {Pairs.Name} holds {(text.Length == 0 ? "a blank" : $"'{text}'")}, which is not a row number. Count the data's rows from 1, without the header."
            );
}
