namespace ClusterInference.Results;

/// <summary>Something that a reader of a result should know before trusting it.</summary>
/// <param name="Kind">What it is about. Test this in code; the wording of the message may change.</param>
/// <param name="Message">The cause and what to do about it.</param>
public sealed record InferenceWarning(WarningKind Kind, string Message)
{
    /// <summary>The message.</summary>
    public override string ToString() => Message;

    internal static InferenceWarning Of(WarningKind kind, FormattableString message) => new(kind, FormattableString.Invariant(message));

    /// <summary>Names settings that had no effect, with a reason that can follow "because".</summary>
    internal static InferenceWarning Ignored(IEnumerable<string> settings, string reason) =>
        Of(WarningKind.SettingIgnored, $"{string.Join(", ", settings)} had no effect, because {reason}.");

    /// <summary>The same for those of some settings that were set; nothing if none was.</summary>
    internal static InferenceWarning[] IgnoredIfSet(string reason, params (string Name, bool IsSet)[] settings) =>
        NamesSet(settings) is { Length: > 0 } names ? [Ignored(names, reason)] : [];

    internal static string[] NamesSet(params (string Name, bool IsSet)[] settings) =>
        [.. settings.Where(setting => setting.IsSet).Select(setting => setting.Name)];
}
