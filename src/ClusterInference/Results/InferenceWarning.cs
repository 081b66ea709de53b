using ClusterInference.Guards;

namespace ClusterInference.Results;

/// <summary>Something that a reader of a result should know before trusting it.</summary>
/// <param name="Kind">What it is about. Test this in code; the wording of the message may change.</param>
/// <param name="Message">The cause and what to do about it.</param>
public sealed record InferenceWarning(WarningKind Kind, string Message)
{
    private Wording? wording;

    /// <summary>The message with its typed parts. A message that was replaced through <c>with</c> has none.</summary>
    internal Wording Wording => wording is not null && wording.ToString() == Message ? wording : Wording.Plain(Message);

    /// <summary>For dropped rows, their number and cause.</summary>
    internal RowLoss? Dropped { get; init; }

    /// <summary>Whether it only says what was done, and casts no doubt by itself.</summary>
    internal bool IsNote =>
        Kind
            is WarningKind.RowsDropped
                or WarningKind.JoinedByLabel
                or WarningKind.InferredFromData
                or WarningKind.ColumnsDropped
                or WarningKind.CovarianceRepaired
                or WarningKind.CandidatesExcluded
                or WarningKind.TrendBinds
                or WarningKind.Approximate
                or WarningKind.FloorBinds;

    /// <summary>Whether two warnings have the same kind and message.</summary>
    /// <param name="other">The other warning.</param>
    public bool Equals(InferenceWarning? other) => other is not null && (Kind, Message) == (other.Kind, other.Message);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Kind, Message);

    /// <summary>The message.</summary>
    public override string ToString() => Message;

    internal static InferenceWarning Of(WarningKind kind, FormattableString message) => new InferenceWarning(kind, "").Reworded(message);

    /// <summary>The same warning with another message, which may quote <see cref="Wording"/>.</summary>
    internal InferenceWarning Reworded(FormattableString message)
    {
        var reworded = Wording.Of(message);
        return this with { Message = reworded.ToString(), wording = reworded };
    }

    /// <summary>Names settings that had no effect, with a reason that can follow "because".</summary>
    internal static InferenceWarning Ignored(IEnumerable<Setting> settings, FormattableString reason) =>
        Of(WarningKind.SettingIgnored, $"{Wording.Join(", ", settings)} had no effect, because {reason}.");

    /// <summary>The same for those of some settings that were set; nothing if none was.</summary>
    internal static InferenceWarning[] IgnoredIfSet(FormattableString reason, params (Setting Setting, bool IsSet)[] settings) =>
        Setting.Among(settings) is { Length: > 0 } set ? [Ignored(set, reason)] : [];

    /// <summary>The messages of some warnings, one after another.</summary>
    internal static Wording Joined(IEnumerable<InferenceWarning> warnings, string ifNone = "") =>
        Wording.Join(" ", warnings.Select(warning => warning.Wording).DefaultIfEmpty(Wording.Plain(ifNone)));
}
