namespace ClusterInference.Results;

/// <summary>
/// Options that can start new ones, for languages without C#'s <c>with</c>. In F#, write
/// <c>LearnedClustersOptions(LearnedClustersOptions.Published, Alpha = 0.01)</c>.
/// </summary>
/// <typeparam name="TOptions">The options record itself.</typeparam>
public interface IPreset<TOptions>
{
    // A constructor that took the record itself would replace the compiler's copy constructor, and have to list every setting.
    internal TOptions Options { get; }
}
