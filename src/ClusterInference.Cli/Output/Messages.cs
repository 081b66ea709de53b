using System.Text.RegularExpressions;
using ClusterInference.Results;

namespace ClusterInference.Cli.Output;

/// <summary>Fits the library's messages to a shell. The library names only its own options, and their flags are added here.</summary>
internal static partial class Messages
{
    /// <summary>An error as one line with its flags and no terminal escapes.</summary>
    public static string ForShell(string message) => WithFlags(string.Concat(message.Select(c => char.IsControl(c) ? ' ' : c)));

    /// <summary>A warning with its flags.</summary>
    public static string Spell(InferenceWarning warning) => WithFlags(warning.Message);

    /// <summary>The message with each C# option followed by its flag, unless it already is.</summary>
    public static string WithFlags(string message) => UsersTextOrOption().Replace(message, Reworded);

    private static string Reworded(Match match)
    {
        if (match.Groups["filter"] is { Success: true } filter)
            return $"--where '{filter.Value.Replace("\\\"", "\"")}'";
        return match.Groups["option"].Success ? $"{match.Value} ({FlagOf(match)})" : match.Value;
    }

    private static string FlagOf(Match match) =>
        match.Groups["option"].Value switch
        {
            "NullValue" => "--null",
            "DeltaMethod" => "regress --delta",
            "MaxThreads" => "--threads",
            "WithTime" => "--time",
            "WithPanel" => "--unit and --time",
            "WithTimeStep" => $"--time-step {match.Groups["step"].Value.ToLowerInvariant()}".TrimEnd(),
            "CorrectCurvature" => "--correct-curvature yes",
            "CenterLevel" => "--center-level yes",
            "dropUnusable" => "--drop-links",
            "DecimalMark" => "--decimal",
            "MissingValues" => "--missing",
            string option => "-" + string.Concat(option.Select(c => char.IsUpper(c) ? "-" + char.ToLowerInvariant(c) : c.ToString())),
        };

    // Quoted names and a suggested formula are the user's own words, and are matched only to be passed over.
    [GeneratedRegex(
        """
            Where\("(?<filter>(\\.|[^"\\])*)"\) | (?<!\w)'[^']*' | as\ in:\ .* |
            \b(?>(?<option>
                Alpha|NullValue|DeltaMethod|MaxThreads|Draws|Method|Likelihood|MaxClusters|MinClusterSize|MaxIterations|Restarts|DropSingletons
                |LocalTrends|ClusterGls|PrecisionWeights|CalibrateForTrend|SkipUnidentified
                |AverageCorrelation|PowerDistances|SubsampleSize|SizeCount|VolatilityWindow|CenterLevel|CorrectCurvature|Predetermined|Efficient|dropUnusable|WithTimeStep|WithTime|WithPanel
                |Encoding|Delimiter|DecimalMark|HeaderLine|Sheet|DateOrder|MissingValues|TextColumns
            )\b (\(\w+,\ (TimeStep\.(?<step>\w+)|\w+)\))?)
            (?!\.\w|\ \(--|\ ')
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex UsersTextOrOption();
}
