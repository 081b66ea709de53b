using System.Text;
using ClusterInference.Cli.Arguments;
using ClusterInference.Cli.Commands;

namespace ClusterInference.Cli.Output;

/// <summary>The help pages, with the flags in groups and examples that can be pasted.</summary>
internal static class Help
{
    private const int Indent = 28,
        Width = 100;

    public static string Overview(IReadOnlyList<Verb> verbs) =>
        string.Join(
            '\n',
            [
                "Inference for clustered and spatially dependent data, from a CSV, Excel, Stata or Parquet file, "
                    + "a Parquet folder, or - for standard input.",
                "",
                $"Usage: {Tool.Name} COMMAND FILE --formula F --coef NAME [options]",
                $"       {Tool.Name} COMMAND --help",
                $"       {Tool.Name} --version",
                "",
                "Commands:",
                .. verbs.Select(verb => $"  {verb.Name, -13}{verb.Summary}"),
                "",
                "Examples:",
                .. verbs.Select(verb => Example(verb, verb.Examples[0])),
                "",
                "Exit codes: 0 success, 2 bad input, 130 cancelled, 1 any other failure.",
                "",
            ]
        );

    public static string For(Verb verb) =>
        string.Join(
            '\n',
            [
                verb.Summary,
                "",
                $"Usage: {Tool.Name} {verb.Name} FILE --formula F {(verb.TakesSeveralFormulas ? "[--formula F ...]" : verb == Regress.Verb ? "[--coef NAME]" : "--coef NAME")} [options]",
                "",
                $"Options of {verb.Name}:",
                .. verb.Flags.Select(Describe),
                "",
                "Model and hypothesis:",
                .. CommonFlags.Model.Select(Describe),
                "",
                "Results:",
                .. CommonFlags.Results.Select(Describe),
                "",
                "Reading files (detected unless given):",
                .. verb.FileOptions.Select(Describe),
                "",
                "Examples:",
                .. verb.Examples.Select(example => Example(verb, example)),
                "",
            ]
        );

    private static string Example(Verb verb, string arguments) => $"  {Tool.Name} {verb.Name} {arguments}";

    private static string Describe(Flag flag)
    {
        var text = new StringBuilder($"  {flag.Usage}  ".PadRight(Indent));
        int column = text.Length > Indent ? Width : Indent;
        foreach (string word in flag.Description.Split(' '))
        {
            if (column + word.Length > Width)
                (text, column) = (new StringBuilder(text.ToString().TrimEnd()).Append('\n').Append(' ', Indent), Indent);
            text.Append(word).Append(' ');
            column += word.Length + 1;
        }

        return text.ToString().TrimEnd();
    }
}
