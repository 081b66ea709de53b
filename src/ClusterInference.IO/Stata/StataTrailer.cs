namespace ClusterInference.IO.Stata;

/// <summary>What follows the observations in a dta file: long strings and value labels.</summary>
internal sealed class StataTrailer
{
    private readonly StataCursor cursor;
    private readonly Dictionary<(ulong Variable, ulong Observation), string> longTexts = new() { [(0, 0)] = "" };
    private readonly Dictionary<string, Dictionary<double, string>> labelSets = new(StringComparer.Ordinal);

    /// <summary>Reads from just after the last observation to the end of the file.</summary>
    public StataTrailer(StataCursor cursor)
    {
        this.cursor = cursor;
        cursor.Expect("</data><strls>");
        while (cursor.Tagged && cursor.Accept("GSO"))
            ReadLongText();
        cursor.Expect("</strls><value_labels>");
        while (cursor.Tagged ? cursor.Accept("<lbl>") : cursor.Remaining > 0)
            ReadLabelSet();
        cursor.Expect("</value_labels></stata_dta>");
    }

    public Dictionary<double, string>? Labels(StataVariable variable) => labelSets.GetValueOrDefault(variable.LabelSet);

    /// <summary>The text behind each key, which holds a variable's number and then an observation's in eight bytes.</summary>
    public Dictionary<ulong, string> LongTexts(HashSet<ulong> keys)
    {
        // ReadStat, and so haven, divides the keys of format 119 as in 118. One division must fit all keys: a single key can fit both.
        int[] variableBits = cursor.Release switch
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
        (ulong, ulong) key = ((ulong)cursor.Unsigned(4), (ulong)cursor.Unsigned(cursor.Release == 117 ? 4 : 8));
        bool binary = cursor.Unsigned(1) == 129;
        ReadOnlySpan<byte> content = cursor.Take(cursor.Unsigned(4));

        // Cutting binary content at a zero byte would merge values that differ after it.
        longTexts[key] = binary && content.TrimEnd((byte)0).Contains((byte)0) ? Convert.ToHexString(content) : cursor.Text(content);
    }

    private void ReadLabelSet()
    {
        long length = cursor.Unsigned(4);
        string name = cursor.Text(cursor.Take(cursor.NameWidth));
        cursor.Take(3);
        long count = cursor.Unsigned(4),
            textLength = cursor.Unsigned(4);
        if (length != 8 + 8 * count + textLength)
            throw StataCursor.Damaged($"the sizes of a set of value labels disagree before byte {cursor.Position:N0}");
        ReadOnlySpan<byte> offsets = cursor.Take(4 * count),
            values = cursor.Take(4 * count),
            text = cursor.Take(textLength);
        cursor.Expect("</lbl>");

        Dictionary<double, string> labels = labelSets[name] = [];
        var decoded = new Dictionary<ulong, string>();
        long unspent = textLength;
        for (int entry = 0; entry < count; entry++)
        {
            ulong offset = cursor.Unsigned(offsets.Slice(4 * entry, 4));
            if (!decoded.TryGetValue(offset, out string? label))
            {
                // Labels that overlap could take far more memory than the file.
                if (offset >= (ulong)textLength || (unspent -= (label = cursor.Text(text[(int)offset..])).Length) < 0)
                    throw StataCursor.Damaged($"a value label before byte {cursor.Position:N0} points to the wrong place");
                decoded[offset] = label;
            }

            if (!string.IsNullOrWhiteSpace(label))
                labels[(int)cursor.Unsigned(values.Slice(4 * entry, 4))] = label;
        }
    }
}
