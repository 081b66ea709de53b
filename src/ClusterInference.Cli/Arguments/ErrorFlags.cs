using ClusterInference.Spatial;
using ClusterInference.Variance;

namespace ClusterInference.Cli.Arguments;

/// <summary>The flags that choose a regression's standard errors, and the choice that they make.</summary>
internal sealed class ErrorFlags
{
    private static readonly Flag Cluster = new(
        "--cluster",
        "G[,H]",
        "The column of cluster ids, for cr0 to cr3; two columns for two-way cr0 or cr1."
    )
    {
        IsList = true,
    };
    private static readonly ChoiceFlag<Kind> Vcov = new(
        "--vcov",
        "The standard errors. Default: cr1 with --cluster, else hc1.",
        [.. Enum.GetValues<Kind>().Select(kind => (Word(kind), kind))]
    );

    private static readonly Flag Cutoff = new("--cutoff", "D", "For conley: rows farther apart are uncorrelated.");
    private static readonly ChoiceFlag<ConleyKernel> Kernel = new(
        "--kernel",
        "For conley: the weights within the cutoff. Default bartlett.",
        ("bartlett", ConleyKernel.Bartlett),
        ("uniform", ConleyKernel.Uniform)
    );

    private static readonly Flag TimeCutoff = new("--time-cutoff", "L", "For conley: rows more periods of --time apart are uncorrelated.");

    public ErrorFlags(Given given, string command)
    {
        IsDefault = !given.Has(Vcov) && !given.Has(Cluster);
        Kind kind = given.Choice(Vcov) ?? (IsDefault ? Kind.Hc1 : Kind.Cr1);
        given.Method = $"{command} --vcov {Word(kind)}";
        Clusters = kind is >= Kind.Cr0 and <= Kind.Cr3 ? given.List(Cluster) : [];
        Create =
            kind == Kind.Conley
                ? Conley(given)
                : Constant(
                    (kind, Clusters) switch
                    {
                        (Kind.Classical, _) => StandardErrors.Classical,
                        (Kind.Hc0, _) => StandardErrors.Hc0,
                        (Kind.Hc1, _) => StandardErrors.Hc1,
                        (Kind.Hc2, _) => StandardErrors.Hc2,
                        (Kind.Hc3, _) => StandardErrors.Hc3,
                        (_, []) => throw given.Missing(Cluster),
                        (Kind.Cr0, [string only]) => StandardErrors.Cr0(only),
                        (Kind.Cr1, [string only]) => StandardErrors.Cr1(only),
                        (Kind.Cr2, [string only]) => StandardErrors.Cr2(only),
                        (Kind.Cr3, [string only]) => StandardErrors.Cr3(only),
                        (Kind.Cr0 or Kind.Cr1, [string first, string second]) => StandardErrors.TwoWay(
                            first,
                            second,
                            smallSampleCorrection: kind == Kind.Cr1
                        ),
                        _ => throw new InvalidInputException(
                            $"{given.Method} cannot cluster by {string.Join(", ", Clusters)} at once. Give one column, or two with cr0 or cr1."
                        ),
                    }
                );
    }

    private enum Kind
    {
        Classical,
        Hc0,
        Hc1,
        Hc2,
        Hc3,
        Cr0,
        Cr1,
        Cr2,
        Cr3,
        Conley,
    }

    public static Flag[] All => [Cluster, Vcov, Cutoff, Kernel, TimeCutoff, .. PlaceFlags.All];

    /// <summary>Whether the user said nothing about the standard errors.</summary>
    public bool IsDefault { get; }

    public string[] Clusters { get; }

    public Func<CancellationToken, StandardErrors> Create { get; }

    private static string Word(Kind kind) => kind.ToString().ToLowerInvariant();

    private static Func<CancellationToken, StandardErrors> Constant(StandardErrors errors) => _ => errors;

    private static Func<CancellationToken, StandardErrors> Conley(Given given)
    {
        Func<CancellationToken, Locations> places = PlaceFlags.Read(given);
        double cutoff = given.Number(Cutoff) ?? throw given.Missing(Cutoff);
        ConleyKernel kernel = given.Choice(Kernel) ?? ConleyKernel.Bartlett;
        double? periods = given.Number(TimeCutoff);
        string? time = periods is null ? null : given.Required(CommonFlags.Time, TimeCutoff.Name);
        return token => StandardErrors.Conley(time is null ? places(token) : places(token).WithTime(time), cutoff, kernel, periods);
    }
}
