using ClusterInference.Guards;

namespace ClusterInference.Results.Descriptions;

/// <summary>A warning as it is printed.</summary>
/// <param name="Warning">The warning.</param>
/// <param name="Scope">The part of a result that it is about, such as <c>For CRS</c>; null for all of it.</param>
internal sealed record ScopedWarning(InferenceWarning Warning, string? Scope = null)
{
    /// <param name="spell">Gives the message in the words of the front end.</param>
    public string Sentence(Func<Wording, string> spell) => Scope is null ? spell(Warning.Wording) : $"{Scope}: {spell(Warning.Wording)}";
}
