using System.Globalization;

namespace ClusterInference.Cli.Arguments;

/// <summary>
/// The values on a command line. It notes which flags are read, and a method reads only those that it acts on, so a flag that
/// is left unread is one that would have no effect.
/// </summary>
internal sealed class Given(string command, string file, IReadOnlyDictionary<Flag, string[]> values)
{
    public const string StandardInput = "-";

    private readonly HashSet<Flag> read = [];

    // Where the system has it, this link leads to the file that standard input was redirected from.
    private readonly List<string> inputFiles = [file == StandardInput ? "/dev/stdin" : file];

    public string File => file;

    /// <summary>Every file that the run reads, none of which may be overwritten.</summary>
    public IReadOnlyList<string> InputFiles => inputFiles;

    /// <summary>Every flag's values. Looking at them does not count as using them.</summary>
    public IEnumerable<string> Values => values.Values.SelectMany(each => each);

    /// <summary>The command and the choices made so far, for messages.</summary>
    public string Method { get; set; } = command;

    /// <summary>Whether the flag is there. Asking does not count as using it.</summary>
    public bool Has(Flag flag) => values.ContainsKey(flag);

    public bool WasRead(Flag flag) => read.Contains(flag);

    public bool Switch(Flag flag) => Take(flag) is not null;

    public string? Text(Flag flag) => Take(flag)?[0];

    public string[] All(Flag flag) => Take(flag) ?? [];

    /// <summary>Each value's two sides of its first equals sign.</summary>
    public (string Name, string Value)[] Assignments(Flag flag) =>
        Array.ConvertAll(All(flag), text =>
            text.Split('=', 2, StringSplitOptions.TrimEntries) is [[_, ..] name, [not '=', ..] value]
                ? (name, value)
                : throw new InvalidInputException($"{flag.Name} is '{text}'. Write it as {flag.Usage}.")
        );

    public string Required(Flag flag, string? neededBy = null) => Text(flag) ?? throw Missing(flag, neededBy);

    public InvalidInputException Missing(Flag flag, string? neededBy = null) =>
        new($"{neededBy ?? Method} needs {flag.Usage}. {flag.Description}");

    public string InputFile(Flag flag)
    {
        inputFiles.Add(Required(flag));
        return inputFiles[^1];
    }

    public double? Number(Flag flag) => Text(flag) is { } text ? ParseNumber(flag, text) : null;

    public double[] Numbers(Flag flag) => [.. List(flag).Select(text => ParseNumber(flag, text))];

    public int? Whole(Flag flag) =>
        Text(flag) is not { } text ? null
        : int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int value) ? value
        : throw new InvalidInputException($"{flag.Name} is '{text}'. Use a whole number up to 2147483647, written in digits alone.");

    public T? Choice<T>(ChoiceFlag<T> flag)
        where T : struct => Text(flag) is { } word ? flag.Parse(word) : null;

    /// <summary>The items between commas. As in a formula, backticks protect an unusual name.</summary>
    public string[] List(Flag flag)
    {
        string[] items = [.. (Take(flag) ?? []).SelectMany(text => Split(text, flag.HoldsTerms))];
        return items.Contains("")
            ? throw new InvalidInputException($"{flag.Name} has an empty item. Write it as {flag.Usage}, with no space around a comma.")
            : items;
    }

    public void RefuseUnused()
    {
        if (values.Keys.FirstOrDefault(flag => !read.Contains(flag)) is { } unused)
            throw new InvalidInputException(
                $"{unused.Name} has no effect on {Method} as given. Remove it, or see where it applies: {unused.Description}"
            );
    }

    private static double ParseNumber(Flag flag, string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : throw new InvalidInputException($"{flag.Name} is '{text}'. Use a finite number with a decimal point, such as 0.05.");

    private static IEnumerable<string> Split(string text, bool keepBrackets)
    {
        for (int start = 0, at = 0, ticks = 0, depth = 0; at <= text.Length; at++)
        {
            if (at == text.Length || (text[at] == ',' && ticks % 2 == 0 && depth == 0))
            {
                yield return text[start..at].Trim().Trim('`');
                start = at + 1;
            }
            else if (text[at] == '`')
            {
                ticks++;
            }
            else if (keepBrackets && ticks % 2 == 0)
            {
                depth += (text[at] is '(' or '[' ? 1 : 0) - (text[at] is ')' or ']' ? 1 : 0);
            }
        }
    }

    private string[]? Take(Flag flag)
    {
        read.Add(flag);
        return values.GetValueOrDefault(flag);
    }
}
