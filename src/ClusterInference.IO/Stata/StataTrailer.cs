using ClusterInference.Guards;

namespace ClusterInference.IO.Stata;

/// <summary>What follows the observations in a dta file: long strings and value labels.</summary>
internal sealed class StataTrailer
{
    private readonly StataCursor cursor;
    private readonly Dictionary<(ulong Variable, ulong Observation), (string Text, Wording? Fault)> longTexts = new()
    {
        [(0, 0)] = ("", null),
    };
    private readonly Dictionary<string, ValueLabels> labelSets = new(StringComparer.Ordinal);

    /// <summary>Reads from just after the last observation to the end of the file.</summary>
    public StataTrailer(StataCursor cursor)
    {
        this.cursor = cursor;
        cursor.Expect("</data><strls>");
        while (cursor.Layout.IsTagged && cursor.Accept("GSO"))
            ReadLongText();
        cursor.Expect("</strls><value_labels>");
        while (cursor.Layout.IsTagged ? cursor.Accept("<lbl>") : cursor.Remaining > 0)
        {
            var labels = new ValueLabels(cursor);
            labelSets[labels.Name] = labels;
        }

        cursor.Expect("</value_labels></stata_dta>");
    }

    public ValueLabels? Labels(StataVariable variable) => labelSets.GetValueOrDefault(variable.LabelSet);

    /// <summary>The text behind each key, which holds a variable's number and then an observation's in eight bytes.</summary>
    public Dictionary<ulong, (string Text, Wording? Fault)> LongTexts(HashSet<ulong> keys)
    {
        // ReadStat, and so haven, divides the keys of format 119 as in 118. One division must fit all keys: a single key can fit both.
        int[] variableBits = cursor.Layout.Release switch
        {
            117 => [32],
            118 => [16],
            _ => [24, 16],
        };
        foreach (int bits in variableBits)
        {
            (ulong, ulong) Divide(ulong key) =>
                cursor.BigEndian ? (key >> (64 - bits), key << bits >> bits) : (key & ((1UL << bits) - 1), key >> bits);
            if (keys.All(key => longTexts.ContainsKey(Divide(key))))
                return keys.ToDictionary(key => key, key => longTexts[Divide(key)]);
        }

        throw StataCursor.Damaged($"an observation refers to a long string that the file lacks");
    }

    private void ReadLongText()
    {
        (ulong, ulong) key = ((ulong)cursor.Unsigned(4), (ulong)cursor.Unsigned(cursor.Layout.Release == 117 ? 4 : 8));
        bool binary = cursor.Unsigned(1) == 129;
        ReadOnlySpan<byte> content = cursor.Take(cursor.Unsigned(4));

        // Cutting binary content at a zero byte would merge values that differ after it.
        longTexts[key] =
            binary && content.TrimEnd((byte)0).Contains((byte)0)
                ? (Convert.ToHexString(content), null)
                : (cursor.Text(content, out Wording? fault), fault);
    }
}
