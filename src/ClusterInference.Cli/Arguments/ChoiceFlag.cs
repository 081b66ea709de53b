namespace ClusterInference.Cli.Arguments;

/// <summary>A flag whose value is one of a few words.</summary>
internal sealed record ChoiceFlag<T>(string Name, string Description, params (string Word, T Meaning)[] Choices)
    : Flag(Name, string.Join('|', Choices.Select(choice => choice.Word)), Description)
    where T : struct
{
    public T Parse(string word)
    {
        int at = Array.FindIndex(Choices, choice => choice.Word.Equals(word, StringComparison.OrdinalIgnoreCase));
        return at >= 0
            ? Choices[at].Meaning
            : throw new InvalidInputException(
                $"{Name} is '{word}'. Use one of {string.Join(", ", Choices.Select(choice => choice.Word))}."
            );
    }
}
