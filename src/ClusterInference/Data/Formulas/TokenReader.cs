using System.Globalization;
using System.Text.RegularExpressions;
using ClusterInference.Guards;

namespace ClusterInference.Data.Formulas;

/// <summary>Reads a formula or an expression as names, numbers and symbols, and words its syntax errors.</summary>
internal sealed partial class TokenReader
{
    private const int MaxLength = 100_000;
    private const int MaxDepth = 100;

    private const int MostInRange = 2_000;

    private readonly string text,
        subject,
        example;
    private int depth;

    /// <param name="text">The text.</param>
    /// <param name="subject">What it is, for messages.</param>
    /// <param name="example">A clause that shows how to write one.</param>
    public TokenReader(string text, string subject, string example)
    {
        if (text.Length > MaxLength)
            throw Guard.Invalid(
                $"The {subject} has {text.Length:N0} characters; the limit is {MaxLength:N0}. Shorten it, or fit on matrices."
            );
        (this.text, this.subject, this.example) = (text, subject, example);
        Advance(0);
    }

    /// <summary>Where the next token starts. Setting it to an earlier value reads that part again.</summary>
    public int Position { get; set; }

    public bool AtEnd => Position == text.Length;

    /// <summary>Whether a column's name can stand in a formula without backticks.</summary>
    public static bool IsPlainName(string name) => !name.StartsWith('`') && NamePattern().Match(name).Length == name.Length;

    public bool IsAt(string symbol) => text.AsSpan(Position).StartsWith(symbol, StringComparison.Ordinal);

    public bool Accept(string symbol)
    {
        bool found = IsAt(symbol);
        if (found)
            Advance(symbol.Length);
        return found;
    }

    public string? AcceptAny(params string[] symbols) => symbols.FirstOrDefault(Accept);

    public void Expect(string symbol)
    {
        if (!Accept(symbol))
            throw Error($"expected '{symbol}'");
    }

    public string? Number() => Take(NumberPattern());

    public string? Name() => Take(NamePattern());

    /// <summary>What stands between single or double quotes.</summary>
    public string? Quoted() => Take(QuotedPattern())?[1..^1] ?? (IsAt("\"") || IsAt("'") ? throw Error("the quote is never closed") : null);

    /// <summary>A name with a star after it, where that star cannot be a product because no term follows.</summary>
    public string? Prefix() => Take(PrefixPattern())?[..^1].Trim('`');

    /// <summary>An argument's name with its '='.</summary>
    public bool AcceptKeyword(string keyword)
    {
        int start = Position;
        bool found = Name() == keyword && !IsAt("==") && Accept("=");
        Position = found ? Position : start;
        return found;
    }

    /// <summary>The whole numbers of a range such as 1:4.</summary>
    public int[]? Range()
    {
        if (Take(RangePattern())?.Split(':') is not [string from, string to])
            return null;
        (int first, int last) = (int.Parse(from, CultureInfo.InvariantCulture), int.Parse(to, CultureInfo.InvariantCulture));
        return last - first is >= 0 and < MostInRange
            ? [.. Enumerable.Range(first, last - first + 1)]
            : throw Error($"a range runs upwards, over at most {MostInRange} values");
    }

    /// <summary>Counts one level of nesting, so that no formula can overflow the stack.</summary>
    public T Nested<T>(Func<T> read)
    {
        if (++depth > MaxDepth)
            throw Error($"it is nested more than {MaxDepth} deep");
        T result = read();
        depth--;
        return result;
    }

    public InvalidInputException Error(string cause)
    {
        string place = AtEnd ? "at its end" : $"at '{Guard.Shorten(text[Position..])}'";
        return Guard.Invalid($"The {subject} cannot be read {place}: {cause}. {example}, with `backticks` around unusual names.");
    }

    [GeneratedRegex(@"\G([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")]
    private static partial Regex NumberPattern();

    [GeneratedRegex(@"\G(`[^`]+`|[\p{L}_][\p{L}\p{M}\p{N}_.]*)")]
    private static partial Regex NamePattern();

    [GeneratedRegex("""\G("[^"]*"|'[^']*')""")]
    private static partial Regex QuotedPattern();

    [GeneratedRegex(@"\G(`[^`]+`|[\p{L}_][\p{L}\p{M}\p{N}_.]*)\*(?=\s*([-+|~):]|$)|\s+\*)")]
    private static partial Regex PrefixPattern();

    [GeneratedRegex(@"\G-?[0-9]{1,6}\s*:\s*-?[0-9]{1,6}")]
    private static partial Regex RangePattern();

    public string? Take(Regex pattern)
    {
        if (pattern.Match(text, Position) is not { Success: true } match)
            return null;
        Advance(match.Length);
        return match.Value;
    }

    private void Advance(int length)
    {
        Position += length;
        while (!AtEnd && char.IsWhiteSpace(text[Position]))
            Position++;
    }
}
