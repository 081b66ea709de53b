using ClusterInference.Cli.Arguments;
using ClusterInference.Cli.Commands;
using ClusterInference.Guards;

namespace ClusterInference.Cli.Output;

/// <summary>Spells the typed parts of the library's messages for a shell. The plain text between them is never searched.</summary>
/// <param name="verb">The command that is running; null before one is known.</param>
internal sealed class Messages(Verb? verb)
{
    /// <summary>A message about a matrix, edge or pair file, whose settings have flags of their own or none.</summary>
    public static string OfAuxiliaryFile(Wording message) =>
        message.Spell(mention =>
            mention is Setting setting && SettingFlags.Of(setting) is [string flag] && FileFlags.AuxiliaryTwin(flag) is { } twin
                ? twin.Name
                : mention.Code
        );

    /// <summary>An error as one line with no terminal escapes.</summary>
    public string OneLine(Wording message) => string.Concat(Spell(message).Select(c => char.IsControl(c) ? ' ' : c));

    public string Spell(Wording message) =>
        message.Spell(mention =>
            mention switch
            {
                Setting setting => AsFlags(setting),
                SuggestedFilter filter => $"{CommonFlags.Where.Name} {Quoted(filter.Condition)}",
                _ => mention.Code,
            }
        );

    /// <summary>One word of a POSIX shell, in which a single quote can only stand outside the quotes.</summary>
    private static string Quoted(string text) => $"'{text.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    /// <summary>A flag that this command lacks is named with a command that has it. A setting without a flag keeps its C# name.</summary>
    private string AsFlags(Setting setting)
    {
        if (SettingFlags.Of(setting) is not { } flags)
            return setting.Code;
        string usage =
            string.Join(" and ", flags)
            + setting.Value switch
            {
                null => "",
                true => " yes",
                var word => $" {word}",
            };
        bool Takes(Verb command) => flags.All(name => command.AllFlags.Any(flag => flag.Name == name));
        return verb is not null && Takes(verb) ? usage : $"the {Tool.Verbs.First(Takes).Name} command's {usage}";
    }
}
