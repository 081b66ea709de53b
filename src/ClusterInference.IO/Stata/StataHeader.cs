using System.Globalization;
using ClusterInference.Guards;
using ClusterInference.IO.Cells;

namespace ClusterInference.IO.Stata;

/// <summary>What comes before the observations in a dta file.</summary>
internal sealed record StataHeader(StataVariable[] Variables, long Observations)
{
    /// <summary>Leaves the cursor on the first observation.</summary>
    public static StataHeader Read(StataCursor cursor)
    {
        (long count, long observations) = cursor.Accept("<stata_dta>") ? ReadTaggedSizes(cursor) : ReadPlainSizes(cursor);
        if (count == 0 || observations == 0)
            throw Guard.Invalid(
                $"The Stata file has no variables or no observations. Check that the data were in memory when it was saved."
            );
        if (count * cursor.Layout.Name > cursor.Remaining || observations < 0 || (double)count * observations > cursor.Remaining)
            throw StataCursor.Damaged(
                $"it is too short for the {count:N0} variables and {(ulong)observations:N0} observations it declares"
            );
        Limits.CheckTable(count, 0);

        T[] Section<T>(string tag, long entries, Func<T> read)
        {
            cursor.Expect($"<{tag}>");
            T[] values = [.. Enumerable.Range(0, (int)entries).Select(_ => read())];
            cursor.Expect($"</{tag}>");
            return values;
        }

        StataLayout layout = cursor.Layout;
        (StataType Type, int Width)[] types = Section("variable_types", count, () => ReadType(cursor));
        string[] names = Section("varnames", count, () => cursor.Name(layout.Name));
        Section("sortlist", count + 1, () => cursor.Unsigned(layout.Release == 119 ? 4 : 2));
        string[] formats = Section("formats", count, () => cursor.Name(layout.Format));
        string[] labelSets = Section("value_label_names", count, () => cursor.Name(layout.Name));
        Section("variable_labels", count, () => cursor.Take(layout.Description).Length);
        SkipCharacteristics(cursor);
        cursor.Expect("<data>");
        return new StataHeader(
            [
                .. types.Select(
                    (type, index) =>
                        new StataVariable(
                            ColumnChoice.NameOrPosition(names[index], index),
                            type.Type,
                            type.Width,
                            formats[index],
                            labelSets[index]
                        )
                ),
            ],
            observations
        );
    }

    private static (long Variables, long Observations) ReadPlainSizes(StataCursor cursor)
    {
        ReadOnlySpan<byte> start = cursor.Take(4);
        (cursor.Layout, cursor.BigEndian) = (new StataLayout(start[0]), start[1] == 1);
        if (!cursor.Layout.IsKnown)
            throw Unsupported(start[0]);
        (long, long) sizes = (cursor.Unsigned(2), cursor.Unsigned(4));

        // The data's label and time stamp.
        cursor.Take(cursor.Layout.Description + 18);
        return sizes;
    }

    private static (long Variables, long Observations) ReadTaggedSizes(StataCursor cursor)
    {
        if (!cursor.Accept("<header><release>") || !int.TryParse(cursor.Take(3), CultureInfo.InvariantCulture, out int release))
            throw StataCursor.Damaged($"it does not state its format");
        cursor.Layout = new StataLayout(release) is { IsKnown: true, IsTagged: true } layout ? layout : throw Unsupported(release);
        cursor.Expect("</release><byteorder>");
        cursor.BigEndian = cursor.Accept("MSF");
        cursor.Expect(cursor.BigEndian ? "</byteorder><K>" : "LSF</byteorder><K>");
        long variables = cursor.Unsigned(release == 119 ? 4 : 2);
        cursor.Expect("</K><N>");
        long observations = cursor.Unsigned(release == 117 ? 4 : 8);
        cursor.Expect("</N><label>");
        cursor.Take(cursor.Unsigned(release == 117 ? 1 : 2));
        cursor.Expect("</label><timestamp>");
        cursor.Take(cursor.Unsigned(1));

        // The map's offsets are not needed: the sections come in order, and their tags check every size.
        cursor.Expect("</timestamp></header><map>");
        cursor.Take(14 * 8);
        cursor.Expect("</map>");
        return (variables, observations);
    }

    private static (StataType Type, int Width) ReadType(StataCursor cursor)
    {
        long code = cursor.Unsigned(cursor.Layout.IsTagged ? 2 : 1);
        if (cursor.Layout.HasLetterTypes)
            code = code switch
            {
                'b' => 251,
                'i' => 252,
                'l' => 253,
                'f' => 254,
                'd' => 255,
                > 127 => code - 127,
                _ => 0,
            };
        return (cursor.Layout.IsTagged, code) switch
        {
            (false, 251) or (true, 65_530) => (StataType.Byte, 1),
            (false, 252) or (true, 65_529) => (StataType.Int, 2),
            (false, 253) or (true, 65_528) => (StataType.Long, 4),
            (false, 254) or (true, 65_527) => (StataType.Float, 4),
            (false, 255) or (true, 65_526) => (StataType.Double, 8),
            (false, >= 1 and <= 244) or (true, >= 1 and <= 2_045) => (StataType.FixedText, (int)code),
            (true, 32_768) => (StataType.LongText, 8),
            _ => throw StataCursor.Damaged($"a variable has the unknown type {code}"),
        };
    }

    private static void SkipCharacteristics(StataCursor cursor)
    {
        cursor.Expect("<characteristics>");

        // Without tags, each has a kind and a length, and zeros in both end the list.
        StataLayout layout = cursor.Layout;
        while (layout.IsTagged ? cursor.Accept("<ch>") : !cursor.Accept(new string('\0', 1 + layout.NoteLength)))
        {
            cursor.Take(layout.IsTagged ? 0 : 1);
            cursor.Take(cursor.Unsigned(layout.NoteLength));
            cursor.Expect("</ch>");
        }

        cursor.Expect("</characteristics>");
    }

    private static InvalidInputException Unsupported(int release) =>
        Guard.Invalid(
            $"The Stata file has format {release}; the formats that can be read are 105 to 115 and 117 to 119. Save it again in Stata with 'saveold, version(14)'."
        );
}
