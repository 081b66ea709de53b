using System.Text.RegularExpressions;

namespace ClusterInference.Cli.Output;

/// <summary>Fits the library's error messages to a shell.</summary>
internal static partial class Messages
{
    /// <summary>One line with no terminal escapes, in which each C# option is followed by its flag.</summary>
    public static string ForShell(string message) =>
        QuotedOrOption()
            .Replace(string.Concat(message.Select(c => char.IsControl(c) ? ' ' : c)), match =>
                match.Groups["option"].Success ? $"{match.Value} ({FlagOf(match.Value)})" : match.Value
            );

    private static string FlagOf(string option) =>
        option switch
        {
            "NullValue" => "--null",
            "MaxThreads" => "--threads",
            "WithTime" => "--time",
            _ => "-" + string.Concat(option.Select(c => char.IsUpper(c) ? "-" + char.ToLowerInvariant(c) : c.ToString())),
        };

    // Quoted names are the user's own, and are matched only to be passed over.
    [GeneratedRegex(
        @"(?<!\w)'[^']*'|\b(?<option>Alpha|NullValue|MaxThreads|WithTime|Draws|CenterLevel|Method|Likelihood|MaxClusters|MinClusterSize|MaxIterations|Restarts|SubsampleSize|SizeCount|VolatilityWindow)\b(?!\.\w)"
    )]
    private static partial Regex QuotedOrOption();
}
