using System.Text.RegularExpressions;
using ClusterInference.Guards;

namespace ClusterInference.Data.Formulas;

/// <summary>Reads a formula as names, numbers and symbols, and words its syntax errors.</summary>
internal sealed partial class TokenReader
{
    private const int MaxLength = 20_000;
    private const int MaxDepth = 100;

    private readonly string text;
    private int position;
    private int depth;

    public TokenReader(string text)
    {
        if (text.Length > MaxLength)
            throw Guard.Invalid(
                $"The formula has {text.Length:N0} characters; the limit is {MaxLength:N0}. Shorten it, or fit on matrices."
            );
        this.text = text;
        Advance(0);
    }

    public bool AtEnd => position == text.Length;

    /// <summary>Whether a column's name can stand in a formula without backticks.</summary>
    public static bool IsPlainName(string name) => !name.StartsWith('`') && NamePattern().Match(name).Length == name.Length;

    public bool Accept(string symbol)
    {
        bool found = text.AsSpan(position).StartsWith(symbol, StringComparison.Ordinal);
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
        string place = AtEnd ? "at its end" : $"at '{Guard.Shorten(text[position..])}'";
        return Guard.Invalid(
            $"The formula cannot be read {place}: {cause}. Write it like y ~ x + log(w) | firm + year | endog ~ z, with `backticks` around unusual names."
        );
    }

    [GeneratedRegex(@"\G([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")]
    private static partial Regex NumberPattern();

    [GeneratedRegex(@"\G(`[^`]+`|[\p{L}_][\p{L}\p{M}\p{N}_.]*)")]
    private static partial Regex NamePattern();

    private string? Take(Regex pattern)
    {
        if (pattern.Match(text, position) is not { Success: true } match)
            return null;
        Advance(match.Length);
        return match.Value;
    }

    private void Advance(int length)
    {
        position += length;
        while (!AtEnd && char.IsWhiteSpace(text[position]))
            position++;
    }
}
