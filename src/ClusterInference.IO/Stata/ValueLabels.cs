using ClusterInference.Guards;

namespace ClusterInference.IO.Stata;

/// <summary>One named set of labels for a variable's values.</summary>
internal sealed class ValueLabels
{
    private const int ShortLabelWidth = 8;

    private readonly StataCursor cursor;
    private readonly Dictionary<double, string> labels = [];

    /// <summary>Reads the set that starts at the cursor.</summary>
    public ValueLabels(StataCursor cursor)
    {
        this.cursor = cursor;
        bool isShort = cursor.Layout.HasShortLabels;
        long size = cursor.Unsigned(isShort ? 2 : 4);
        Name = cursor.Name(cursor.Layout.Name);
        cursor.Take(isShort ? 1 : 3);
        if (isShort)
            ReadShort(size);
        else
            ReadTable(size);
        cursor.Expect("</lbl>");
    }

    public string Name { get; }

    /// <summary>Why some label is likely to be garbled; null if none is.</summary>
    public Wording? Fault { get; private set; }

    public string? Of(double value) => labels.GetValueOrDefault(value);

    /// <summary>The values in two bytes each, then the labels.</summary>
    private void ReadShort(long count)
    {
        ReadOnlySpan<byte> values = cursor.Take(2 * count);
        for (int entry = 0; entry < count; entry++)
            Add((short)cursor.Unsigned(values.Slice(2 * entry, 2)), Decode(cursor.Take(ShortLabelWidth)));
    }

    /// <summary>Two sizes, then each label's offset, then the values, then the text.</summary>
    private void ReadTable(long length)
    {
        long count = cursor.Unsigned(4),
            textLength = cursor.Unsigned(4);
        if (length != 8 + 8 * count + textLength)
            throw StataCursor.Damaged($"the sizes of a set of value labels disagree before byte {cursor.Position:N0}");
        ReadOnlySpan<byte> offsets = cursor.Take(4 * count),
            values = cursor.Take(4 * count),
            text = cursor.Take(textLength);

        var decoded = new Dictionary<ulong, string>();
        long unspent = textLength;
        for (int entry = 0; entry < count; entry++)
        {
            ulong offset = cursor.Unsigned(offsets.Slice(4 * entry, 4));
            if (!decoded.TryGetValue(offset, out string? label))
            {
                // Labels that overlap could take far more memory than the file.
                if (offset >= (ulong)textLength || (unspent -= LengthOfFirst(text[(int)offset..])) < 0)
                    throw StataCursor.Damaged($"a value label before byte {cursor.Position:N0} points to the wrong place");
                decoded[offset] = label = Decode(text[(int)offset..]);
            }

            Add((int)cursor.Unsigned(values.Slice(4 * entry, 4)), label);
        }
    }

    private static int LengthOfFirst(ReadOnlySpan<byte> texts) => texts.IndexOf((byte)0) is >= 0 and int end ? end : texts.Length;

    private string Decode(ReadOnlySpan<byte> field)
    {
        string label = cursor.Text(field, out Wording? fault);
        Fault ??= fault;
        return label;
    }

    private void Add(int value, string label)
    {
        if (!string.IsNullOrWhiteSpace(label))
            labels[value] = label;
    }
}
