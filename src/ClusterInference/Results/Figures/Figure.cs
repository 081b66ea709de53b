namespace ClusterInference.Results.Figures;

/// <summary>The numbers that a plot shows. The Reports package has a chart for each kind of figure, whichever result gives it.</summary>
internal abstract record Figure
{
    /// <summary>Plain text that says how to read it.</summary>
    public string Caption { get; init; } = "";
}
