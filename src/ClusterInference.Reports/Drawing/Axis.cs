using System.Globalization;
using ClusterInference.Reports.Content;

namespace ClusterInference.Reports.Drawing;

/// <summary>A linear range of values, with its label and its ticks.</summary>
internal sealed record Axis(string Label, double Low, double High, (double Value, string Text)[] Ticks)
{
    public double TickWidth => Ticks.Select(tick => Svg.TextWidth(tick.Text)).DefaultIfEmpty().Max();

    /// <summary>Holds every finite value with a margin on each side, or with none below when the axis starts at zero.</summary>
    public static Axis Around(
        string label,
        IEnumerable<double> values,
        int ticks = 6,
        double margin = 0.06,
        bool fromZero = false,
        bool whole = false
    )
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        double low = fromZero ? Math.Min(0, finite.Min()) : finite.Min(),
            high = finite.Max(),
            size = Math.Max(Math.Abs(low), Math.Abs(high));

        // Values that differ only by rounding are one value, which needs a range of its own.
        double room =
            high - low > 1e-10 * size ? margin * (high - low)
            : whole ? 1.5
            : size > 0 ? size / 10
            : 1;
        return Between(label, fromZero && low == 0 ? 0 : low - room, high + room, ticks, whole);
    }

    /// <summary>Exactly this range, with about as many ticks as asked for, at multiples of 1, 2 or 5 times a power of ten.</summary>
    public static Axis Between(string label, double low, double high, int ticks, bool whole = false)
    {
        double rough = Math.Max((high - low) / ticks, whole ? 1 : 0),
            power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        double step =
            power
            * (rough / power) switch
            {
                < 1.42 => 1,
                < 3.2 => 2,
                < 7.1 => 5,
                _ => 10,
            };
        return new Axis(
            label,
            low,
            high,
            [.. Multiples(step, low, high).Select(value => (value, Text(value, step, Math.Max(-low, high))))]
        );
    }

    public static IEnumerable<double> Multiples(double step, double low, double high) =>
        Enumerable.Range(0, 100).Select(at => (Math.Ceiling(low / step) + at) * step).TakeWhile(value => value <= high);

    public static string Text(double value, double step, double largest)
    {
        int last = (int)Math.Floor(Math.Log10(step) + 1e-9),
            first = (int)Math.Floor(Math.Log10(largest));
        string pattern = first is >= -4 and < 8
            ? "#,0." + new string('0', Math.Max(0, -last))
            : "0." + new string('0', Math.Max(0, first - last)) + "e0";
        return Math.Abs(value) < step / 2 ? "0" : UserText.Typeset(value.ToString(pattern, CultureInfo.InvariantCulture));
    }

    /// <summary>The same axis for the levels of a category. They are years or codes, which take no thousands separator.</summary>
    public Axis AsLevels() =>
        this with
        {
            Ticks = [.. Ticks.Select(tick => (tick.Value, tick.Text.Replace(",", "", StringComparison.Ordinal)))],
        };

    /// <summary>Where a value lies, from 0 to 1. An infinite one lies at the end.</summary>
    public double Share(double value) => Math.Clamp((value - Low) / (High - Low), 0, 1);
}
