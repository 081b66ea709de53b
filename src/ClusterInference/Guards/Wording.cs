using System.Globalization;
using System.Runtime.CompilerServices;

namespace ClusterInference.Guards;

/// <summary>
/// A message, or a piece of one, that keeps each <see cref="Mention"/> apart from its plain text, so that a front end can spell those
/// its own way. Put one inside another with <see cref="Of"/>: an ordinary interpolated string would keep only the library's spelling.
/// </summary>
internal sealed class Wording : IEquatable<Wording>
{
    // Null if nothing is mentioned, as in most messages.
    private readonly FormattableString? template;
    private readonly string text;

    private Wording(string text, FormattableString? template) => (this.text, this.template) = (text, template);

    public static Wording Empty { get; } = Plain("");

    /// <summary>Text that every front end prints as it is.</summary>
    public static Wording Plain(string text) => new(text, null);

    /// <summary>Formats in the invariant culture. A hole may hold a mention, another wording or any plain value.</summary>
    public static Wording Of(FormattableString message) => new(FormattableString.Invariant(message), HasMentions(message) ? message : null);

    /// <summary>The pieces, each of a kind that a hole may hold, with a separator between them.</summary>
    public static Wording Join(string separator, IEnumerable<object> pieces)
    {
        object[] holes = [.. pieces.SelectMany(piece => new[] { separator, piece }).Skip(1)];
        return Of(FormattableStringFactory.Create(string.Concat(holes.Select((_, at) => $"{{{at}}}")), holes));
    }

    /// <summary>The pieces as a list in a sentence: a, b and c.</summary>
    public static Wording And(IReadOnlyList<object> pieces) =>
        pieces.Count < 2 ? Join("", pieces) : Of($"{Join(", ", pieces.SkipLast(1))} and {pieces[^1]}");

    /// <summary>The library's own spelling, for a writer that takes a front end's.</summary>
    public static string InCode(Wording wording) => wording.text;

    /// <summary>The text with each mention as a front end spells it.</summary>
    public string Spell(Func<Mention, string> spell) => template?.ToString(new Speller(spell)) ?? text;

    /// <summary>The text with each mention as it is written in C#.</summary>
    public override string ToString() => text;

    public bool Equals(Wording? other) => text == other?.text;

    public override bool Equals(object? obj) => Equals(obj as Wording);

    public override int GetHashCode() => text.GetHashCode(StringComparison.Ordinal);

    private static bool HasMentions(FormattableString message) =>
        Array.Exists(message.GetArguments(), hole =>
            hole is Mention or Wording { template: not null } || (hole is FormattableString nested && HasMentions(nested))
        );

    private sealed class Speller(Func<Mention, string> spell) : IFormatProvider, ICustomFormatter
    {
        public object? GetFormat(Type? formatType) => formatType == typeof(ICustomFormatter) ? this : null;

        public string Format(string? format, object? arg, IFormatProvider? formatProvider) =>
            arg switch
            {
                Mention mention => spell(mention),
                Wording nested => nested.Spell(spell),
                FormattableString nested => nested.ToString(this),
                IFormattable value => value.ToString(format, CultureInfo.InvariantCulture),
                _ => arg?.ToString() ?? "",
            };
    }
}
