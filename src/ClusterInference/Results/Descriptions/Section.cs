namespace ClusterInference.Results.Descriptions;

/// <summary>A table with the sentences above and below it.</summary>
internal sealed record Section(string[] Above, Table Table, string[] Below);
