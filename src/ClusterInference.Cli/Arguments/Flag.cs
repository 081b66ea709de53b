namespace ClusterInference.Cli.Arguments;

/// <summary>An option of the command line.</summary>
/// <param name="Name">Its name, with the dashes.</param>
/// <param name="Value">What its value is called in the help; null for a switch, which takes none.</param>
/// <param name="Description">Its help, which also says where it applies.</param>
internal record Flag(string Name, string? Value, string Description)
{
    /// <summary>Whether it takes a list, written with commas or by repeating the flag.</summary>
    public bool IsList { get; init; }

    /// <summary>Whether it may be given several times, each value taken whole.</summary>
    public bool Repeats { get; init; }

    /// <summary>Whether its items are a formula's terms, so that the comma in lag(x, 2) does not end one.</summary>
    public bool HoldsTerms { get; init; }

    public string Usage => Value is null ? Name : $"{Name} {Value}";
}
