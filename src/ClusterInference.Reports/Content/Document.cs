using ClusterInference.Results.Descriptions;

namespace ClusterInference.Reports.Content;

/// <summary>What the formats for human readers print, in this order. Nothing in it is escaped yet.</summary>
internal sealed record Document(string? Title, string[] Lead, Section[] Sections, string[] Notes, string[] Warnings);
