using ClusterInference.Cli.Arguments;
using ClusterInference.Reports;

namespace ClusterInference.Cli.Commands;

/// <summary>A command.</summary>
/// <param name="Name">The word that selects it.</param>
/// <param name="Summary">What it does, in a line.</param>
/// <param name="Flags">Its own flags, beside those that all commands have.</param>
/// <param name="Examples">Arguments that follow the name, on the sample data.</param>
/// <param name="Plan">Reads the flags that apply, before any file is opened, and returns the analysis to run.</param>
internal sealed record Verb(string Name, string Summary, Flag[] Flags, string[] Examples, Func<Given, Func<Context, IPrintable>> Plan)
{
    /// <summary>The start of most examples.</summary>
    public const string Counties = "us_counties_1980.csv --formula \"turnout ~ college + income\"";

    public bool TakesSeveralFormulas { get; init; }

    public Flag[] FileOptions => [.. FileFlags.Data.All, .. Flags.Contains(PlaceFlags.Id) ? FileFlags.Auxiliary.All : []];

    public Flag[] AllFlags => [.. Flags, .. CommonFlags.Model, .. CommonFlags.Results, .. FileOptions];
}
