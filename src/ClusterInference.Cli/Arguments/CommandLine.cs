using System.CommandLine;
using System.CommandLine.Parsing;
using ClusterInference.Cli.Commands;

namespace ClusterInference.Cli.Arguments;

/// <summary>Splits the arguments into a command, a file and flags. Values stay text, so that no culture has a say in them.</summary>
internal sealed class CommandLine
{
    private readonly IReadOnlyList<Verb> verbs;
    private readonly ParseResult result;
    private readonly Argument<string> file = new("FILE") { Arity = ArgumentArity.ZeroOrOne };
    private readonly Dictionary<Flag, Option> options = [];

    public CommandLine(string[] arguments, IReadOnlyList<Verb> verbs)
    {
        this.verbs = verbs;
        var help = new Option<bool>("--help", "-h", "-?") { Recursive = true, Arity = ArgumentArity.Zero };
        var version = new Option<bool>("--version") { Arity = ArgumentArity.Zero };
        var root = new Command(Tool.Name) { help, version };

        // Only the chosen command is built, which keeps start-up short.
        if ((Verb = verbs.FirstOrDefault(verb => verb.Name == arguments.FirstOrDefault())) is not null)
        {
            var command = new Command(Verb.Name) { file };
            foreach (Flag flag in Verb.AllFlags)
                command.Add(
                    options[flag] = flag.Value is null
                        ? new Option<bool>(flag.Name) { Arity = ArgumentArity.Zero }
                        : new Option<string[]>(flag.Name)
                );
            root.Add(command);
        }

        // Without response files, a value may start with @.
        result = root.Parse(arguments, new ParserConfiguration { EnablePosixBundling = false, ResponseFileTokenReplacer = null });
        (WantsHelp, WantsVersion) = (result.GetResult(help) is { Implicit: false }, result.GetResult(version) is { Implicit: false });
    }

    public Verb? Verb { get; }

    public bool WantsHelp { get; }

    public bool WantsVersion { get; }

    /// <summary>The values, or the one message that best explains what is wrong.</summary>
    public Given Check()
    {
        if (Verb is null)
        {
            string cause = result.Tokens is [var first, ..] ? $"'{first.Value}' is not a command" : "No command was given";
            throw new InvalidInputException(
                $"{cause}. Start with one of {string.Join(", ", verbs.Select(verb => verb.Name))}, or see {Tool.Name} --help."
            );
        }

        var values = new Dictionary<Flag, string[]>();
        foreach ((Flag flag, Option option) in options)
        {
            if (result.GetResult(option) is OptionResult { Implicit: false } found)
                values[flag] = Values(
                    flag,
                    found,
                    flag.IsList || flag.Repeats || (flag == CommonFlags.Formula && Verb.TakesSeveralFormulas)
                );
        }

        string[] loose = [.. result.GetResult(file)?.Tokens.Select(token => token.Value) ?? [], .. result.UnmatchedTokens];
        string seeHelp = $"See {Tool.Name} {Verb.Name} --help.";
        if (Array.Find(loose, word => word is ['-', _, ..]) is { } unknown)
            throw new InvalidInputException($"{Verb.Name} has no option '{unknown}'. {seeHelp}");
        if (loose.Length == 0)
            throw new InvalidInputException($"{Verb.Name} needs a data file, or - for standard input. {seeHelp}");
        if (loose.Length > 1)
            throw new InvalidInputException(
                $"'{loose[1]}' is neither the data file, which is '{loose[0]}', nor an option's value. Put quotes around a formula or a name that has spaces."
            );
        return result.Errors is [var other, ..]
            ? throw new InvalidInputException($"{other.Message} {seeHelp}")
            : new Given(Verb.Name, loose[0], values);
    }

    private static string[] Values(Flag flag, OptionResult found, bool mayRepeat)
    {
        string[] values = [.. found.Tokens.Select(token => token.Value)];
        if (
            flag.Value is not null
            && (
                values.Length < found.IdentifierTokenCount
                || values.Any(value => value.Length == 0 || (value is ['-', '-', var next, ..] && char.IsLetter(next)))
            )
        )
            throw new InvalidInputException($"{flag.Name} has no value. Write it as {flag.Usage}.");
        return values.Length <= 1 || mayRepeat
            ? values
            : throw new InvalidInputException($"{flag.Name} is given more than once. Keep one.");
    }
}
