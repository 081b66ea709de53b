namespace ClusterInference.Studies.Harness;

internal sealed record StudySettings
{
    public const string Help = """
          --locations FILE  a table with lon and lat columns; default: 205 of the shipped counties
          --replications N  instead of each design's own number
          --only A,B        just these designs
          --seed S          default 1
          --out FOLDER      where finished replications are kept; default artifacts/studies.
                            A rerun continues from them, so empty it after changing the library.
        """;

    public string Locations { get; init; }

    public int? Replications { get; init; }

    public string[] Only { get; init; }

    public int Seed { get; init; } = 1;

    public string Folder { get; init; } = Path.Combine("artifacts", "studies");

    /// <summary>Null when the arguments are not understood.</summary>
    public static StudySettings Parse(string[] arguments) =>
        arguments
            .Chunk(2)
            .Aggregate(new StudySettings(), (settings, pair) => pair switch
                {
                    _ when settings is null => null,
                    ["--locations", var path] => settings with { Locations = path },
                    ["--replications", var text] when int.TryParse(text, out int count) && count > 1 => settings with
                    {
                        Replications = count,
                    },
                    ["--only", var names] => settings with { Only = names.Split(',') },
                    ["--seed", var text] when int.TryParse(text, out int seed) => settings with { Seed = seed },
                    ["--out", var folder] => settings with { Folder = folder },
                    _ => null,
                });

    public static string Shipped(string file) => Path.Combine(AppContext.BaseDirectory, file);

    public bool Includes(string design) => Only?.Contains(design, StringComparer.OrdinalIgnoreCase) ?? true;
}
