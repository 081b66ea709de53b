using System.Globalization;
using System.Text.RegularExpressions;

namespace ClusterInference.Database;

/// <summary>The type of a column of exact decimals.</summary>
/// <param name="Sql">Its name in a cast.</param>
/// <param name="WholeDigits">How many digits it holds before the point.</param>
/// <param name="Places">How many it holds after the point.</param>
internal sealed partial record DecimalType(string Sql, int WholeDigits, int Places)
{
    /// <summary>A written number as a value of this type; null if the type cannot hold it, so that a cast would round it or fail.</summary>
    public string? Spell(string number)
    {
        if (NumberPattern().Match(number) is not { Success: true } match)
            return null;

        // The number is 0.digits times ten to the power of point.
        string all = match.Groups["whole"].Value + match.Groups["fraction"].Value,
            digits = all.Trim('0');
        int exponent = match.Groups["exponent"] is { Success: true } power ? int.Parse(power.ValueSpan, CultureInfo.InvariantCulture) : 0,
            point = digits.Length == 0 ? 0 : match.Groups["whole"].Length + exponent - (all.Length - all.TrimStart('0').Length);
        if (point > WholeDigits || digits.Length - point > Places)
            return null;
        string plain = point <= 0 ? $"0.{new string('0', -point)}{digits}" : digits.PadRight(point, '0').Insert(point, ".");
        return $"CAST('{match.Groups["sign"].Value}{plain.TrimEnd('.')}' AS {Sql})";
    }

    [GeneratedRegex(@"^\s*(?:(?<sign>-)|\+)?(?=\.?[0-9])(?<whole>[0-9]*)\.?(?<fraction>[0-9]*)(?:[eE](?<exponent>[+-]?[0-9]{1,3}))?\s*$")]
    private static partial Regex NumberPattern();
}
