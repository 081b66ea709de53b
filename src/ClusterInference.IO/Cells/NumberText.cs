using System.Globalization;
using System.Runtime.CompilerServices;

namespace ClusterInference.IO.Cells;

/// <summary>What a text's spelling says about the decimal mark.</summary>
internal enum NumberShape
{
    NotANumber,

    /// <summary>The same under either mark: 12.</summary>
    Plain,

    /// <summary>A number only with a decimal point: 1.5 or 1,234,567.</summary>
    Point,

    /// <summary>A number only with a decimal comma: 1,5 or 1.234.567.</summary>
    Comma,

    /// <summary>As 1.234, which is a thousand times more with a decimal comma.</summary>
    EitherWithPoint,

    /// <summary>As 1,234, which is a thousand times more with a decimal point.</summary>
    EitherWithComma,
}

/// <summary>A text read as a number. Of two possible values it holds the smaller; the unit is % or a currency sign, if any.</summary>
internal readonly record struct NumberText(NumberShape Shape, double Value, char Unit = default)
{
    private const int MaxLength = 400;

    private static ReadOnlySpan<double> PowersOfTen => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    public static bool IsNumber(ReadOnlySpan<char> text) => Read(text).Shape != NumberShape.NotANumber;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static NumberText Read(ReadOnlySpan<char> text)
    {
        // Up to 15 digits and their power of ten are exact doubles, so one division rounds correctly.
        int start = text is ['-', ..] ? 1 : 0,
            mark = -1,
            digits = 0;
        long whole = 0;
        for (int at = start; at < text.Length; at++)
        {
            if (char.IsAsciiDigit(text[at]) && ++digits <= 15)
                whole = 10 * whole + (text[at] - '0');
            else if (text[at] is '.' or ',' && mark < 0)
                mark = at;
            else
                return ReadInFull(text);
        }

        if (digits == 0)
            return default;
        int decimals = mark < 0 ? 0 : text.Length - mark - 1;
        double value = (start == 0 ? whole : -whole) / PowersOfTen[decimals];
        if (mark < 0)
            return new NumberText(NumberShape.Plain, value);
        bool either = decimals == 3 && mark - start is >= 1 and <= 3 && text[start] != '0';
        return new NumberText(
            text[mark] == '.'
                ? (either ? NumberShape.EitherWithPoint : NumberShape.Point)
                : (either ? NumberShape.EitherWithComma : NumberShape.Comma),
            value
        );
    }

    /// <summary>The value under a known decimal mark, or NaN.</summary>
    public static double Read(ReadOnlySpan<char> text, DecimalMark mark) => Parse(text, mark == DecimalMark.Point ? '.' : ',', out _);

    private static NumberText ReadInFull(ReadOnlySpan<char> text)
    {
        double point = Parse(text, '.', out char unit);
        if (!text.ContainsAny('.', ','))
            return double.IsNaN(point) ? default : new NumberText(NumberShape.Plain, point, unit);
        double comma = Parse(text, ',', out _);
        return (double.IsNaN(point), double.IsNaN(comma)) switch
        {
            (true, true) => default,
            (false, true) => new NumberText(NumberShape.Point, point, unit),
            (true, false) => new NumberText(NumberShape.Comma, comma, unit),
            _ => text.Contains('.')
                ? new NumberText(NumberShape.EitherWithPoint, point, unit)
                : new NumberText(NumberShape.EitherWithComma, comma, unit),
        };
    }

    private static double Parse(ReadOnlySpan<char> text, char mark, out char unit)
    {
        text = Unwrap(text, out bool negative, out unit);
        if (text is "Inf" or "inf" or "Infinity" or "∞")
            return negative ? double.NegativeInfinity : double.PositiveInfinity;
        if (text.IsEmpty || text.Length > MaxLength || !(char.IsAsciiDigit(text[0]) || text[0] == mark))
            return double.NaN;

        int end = text.IndexOfAny(mark, 'e', 'E') is >= 0 and int found ? found : text.Length;
        bool grouped = text[..end].ContainsAnyExceptInRange('0', '9');
        if (grouped && (!IsGrouped(text[..end]) || text.ContainsAny('e', 'E')))
            return double.NaN;

        Span<char> clean = stackalloc char[text.Length + 3];
        int length = 0;
        for (int at = 0; at < text.Length; at++)
        {
            char c = text[at];
            if (at >= end && c != mark && !char.IsAsciiDigit(c) && c is not ('e' or 'E' or '+' or '-' or '\u2212'))
                return double.NaN;
            if (at >= end || char.IsAsciiDigit(c))
                clean[length++] =
                    c == mark ? '.'
                    : c == '\u2212' ? '-'
                    : c;
        }

        // An exponent, unlike a division, makes 51.6% the very double that 0.516 is.
        if (unit == '%')
        {
            "e-2".CopyTo(clean[length..]);
            length += 3;
        }

        return double.TryParse(
            clean[..length],
            NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent,
            CultureInfo.InvariantCulture,
            out double value
        )
            ? (negative ? -value : value)
            : double.NaN;
    }

    /// <summary>Removes the sign and the unit, as in -$5, $-5, 5 € and 5%.</summary>
    private static ReadOnlySpan<char> Unwrap(ReadOnlySpan<char> text, out bool negative, out char unit)
    {
        (negative, unit) = (false, default);
        for (bool signed = false; !text.IsEmpty; text = text[1..].TrimStart())
        {
            if (!signed && text[0] is '+' or '-' or '\u2212')
                (signed, negative) = (true, text[0] != '+');
            else if (unit == default && IsCurrency(text[0]))
                unit = text[0];
            else
                break;
        }

        if (unit != default || text.IsEmpty || !(text[^1] == '%' || IsCurrency(text[^1])))
            return text;
        unit = text[^1];
        return text[..^1].TrimEnd();
    }

    private static bool IsCurrency(char c) => char.GetUnicodeCategory(c) == UnicodeCategory.CurrencySymbol;

    /// <summary>Whether one separator parts the digits in threes, or as in India in twos and a last three.</summary>
    private static bool IsGrouped(ReadOnlySpan<char> whole)
    {
        int first = whole.IndexOfAnyExceptInRange('0', '9');
        char separator = whole[first];
        if (first > 3 || whole[0] == '0' || separator is not (',' or '.' or ' ' or '\u00A0' or '\u202F' or '\u2009' or '\'' or '\u2019'))
            return false;
        ReadOnlySpan<char> rest = whole[(first + 1)..];
        int inner = separator == ',' && first <= 2 && rest.IndexOf(',') == 2 ? 2 : 3;
        foreach (Range group in rest.Split(separator))
        {
            if (rest[group].ContainsAnyExceptInRange('0', '9') || rest[group].Length != (group.End.Value == rest.Length ? 3 : inner))
                return false;
        }

        return true;
    }
}
