using System.Buffers.Binary;
using ClusterInference.IO.Sources;

namespace ClusterInference.IO;

/// <summary>
/// DuckDB and Parquet.Net delta-encode 32-bit columns in 64-bit arithmetic, which Arrow rejects once a value or a difference needs a 33rd
/// bit. The encoding is otherwise the same at both widths, so Arrow reads such pages from a copy whose schema declares 64 bits.
/// </summary>
/// <remarks>
/// The footer is in Thrift's compact protocol. A field starts with one byte: the step from the last field's id, then its type. A zero
/// ends a struct, and whole numbers are zigzag varints, so that a small n is the byte 2n.
/// </remarks>
internal sealed class WidenedSchema
{
    // Thrift's types.
    private const int True = 1,
        False = 2,
        Byte = 3,
        Short = 4,
        Long = 6,
        Binary = 8,
        List = 9,
        Struct = 12;

    // The ids of Parquet's fields, and its physical types as they are stored.
    private const int SchemaField = 2,
        TypeField = 1,
        NameField = 4;
    private const byte Int32Type = 2,
        Int64Type = 4;

    private readonly byte[] bytes;
    private int at;

    private WidenedSchema(byte[] bytes) =>
        (this.bytes, at) = (bytes, bytes.Length - 8 - BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(^8)));

    /// <summary>A copy of a file that Arrow has opened, in which every 32-bit column is a plain 64-bit one.</summary>
    public static ByteSource Copy(ByteSource source)
    {
        Limits.CheckBytes(source.Length);
        var footer = new WidenedSchema(source.Read(0, (int)source.Length));
        footer.WidenColumns();
        return new ByteSource(footer.bytes, source.Name);
    }

    private static InvalidInputException Unexpected() => NativeReader.Damaged("its schema is not laid out as usual");

    private void WidenColumns()
    {
        byte header = Next();
        for (int id = header >> 4; id != SchemaField; id += (header = Next()) >> 4)
            Skip(header);
        if ((header & 15) != List)
            throw Unexpected();

        // A list's first byte holds its length, unless that is 15 or more.
        int few = Next() >> 4;
        for (long left = few < 15 ? few : Varint(); left > 0; left--)
            WidenElement();
    }

    private void WidenElement()
    {
        bool isNarrow = false;
        int id = 0;
        for (byte header; (header = Next()) != 0; id += header >> 4)
        {
            // The fields after the name, such as "unsigned" or "date", need 32 bits. The longest step gives them ids that no reader knows.
            if (isNarrow && id == NameField)
                bytes[at - 1] |= 0xF0;
            if (id + (header >> 4) == TypeField && bytes[at] == Int32Type)
                (isNarrow, bytes[at]) = (true, Int64Type);
            Skip(header);
        }
    }

    private void Skip(byte header)
    {
        switch (header >> 4 == 0 ? 0 : header & 15)
        {
            case True or False:
                break;
            case Byte:
                Next();
                break;
            case >= Short and <= Long:
                Varint();
                break;
            case Binary:
                long length = Varint();
                at = length >= 0 && length < bytes.Length - at ? at + (int)length : throw Unexpected();
                break;
            case Struct:
                for (byte inner; (inner = Next()) != 0; )
                {
                    // A step above 15, as to the newest logical types, is written out after the byte.
                    if (inner >> 4 == 0)
                        Varint();
                    Skip((byte)(inner | 0x10));
                }

                break;
            default:
                throw Unexpected();
        }
    }

    private long Varint()
    {
        long value = 0;
        for (int shift = 0; ; shift += 7)
        {
            byte part = Next();
            value |= (long)(part & 127) << shift;
            if (part < 128)
                return value;
        }
    }

    private byte Next() => at < bytes.Length - 8 ? bytes[at++] : throw Unexpected();
}
