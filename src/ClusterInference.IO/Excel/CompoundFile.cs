using System.Buffers.Binary;
using System.Text;

namespace ClusterInference.IO.Excel;

/// <summary>
/// The container of an xls file: sectors, chained into streams by a table that gives each one's successor. Small streams lie in finer
/// sectors within a stream of their own. Whatever points outside the file raises <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class CompoundFile
{
    private const int HeaderBytes = 512,
        EntryBytes = 128,
        SmallSector = 64,
        SmallStream = 4_096;

    private readonly byte[] bytes;
    private readonly int sectorBytes;
    private readonly int[] successors;

    public CompoundFile(byte[] bytes)
    {
        this.bytes = bytes;
        sectorBytes = bytes.Length >= HeaderBytes && bytes[30] is 9 or 12 ? 1 << bytes[30] : throw Broken();

        // The header lists the table's first 109 sectors. Further lists are chained by their last entries.
        List<int> tableSectors = [.. Numbers(bytes[76..HeaderBytes])];
        for (int list = At(bytes, 68), left = At(bytes, 72); left > 0 && list >= 0; left--)
        {
            int[] entries = tableSectors.Count < bytes.Length / sectorBytes ? Numbers(Sector(list).ToArray()) : throw Broken();
            tableSectors.AddRange(entries[..^1]);
            list = entries[^1];
        }

        int count = Math.Min(At(bytes, 44), bytes.Length / sectorBytes);
        successors = [.. tableSectors.Take(count).Where(sector => sector >= 0).SelectMany(sector => Numbers(Sector(sector).ToArray()))];
    }

    /// <summary>The first stream of that name; null if there is none.</summary>
    public byte[]? Stream(string name)
    {
        byte[][] entries = [.. Chain(At(bytes, 48)).Chunk(EntryBytes).Where(entry => entry.Length == EntryBytes)];
        byte[]? found = Array.Find(entries, entry =>
            Encoding.Unicode.GetString(entry, 0, 64).StartsWith(name + '\0', StringComparison.OrdinalIgnoreCase)
        );
        if (found is null)
            return null;
        (int first, int length) = (At(found, 116), At(found, 120));
        byte[] content = length >= SmallStream ? Chain(first) : SmallChain(first, Chain(At(entries[0], 116)));
        return length >= 0 && length <= content.Length ? content[..length] : throw Broken();
    }

    private static InvalidDataException Broken() => new("its sectors do not join up");

    private static int At(byte[] block, int offset) => BinaryPrimitives.ReadInt32LittleEndian(block.AsSpan(offset));

    private static int[] Numbers(byte[] block) => [.. Enumerable.Range(0, block.Length / 4).Select(at => At(block, 4 * at))];

    /// <summary>The sectors from a first one. More than the file can hold must be a loop.</summary>
    private static IEnumerable<int> Follow(int sector, int[] table, int most)
    {
        for (int count = 0; sector >= 0; sector = table[sector])
            yield return sector < table.Length && count++ <= most ? sector : throw Broken();
    }

    /// <summary>Some writers leave the last sector short.</summary>
    private ReadOnlySpan<byte> Sector(int sector)
    {
        long start = (sector + 1L) * sectorBytes;
        return start + 4 <= bytes.Length ? bytes.AsSpan((int)start, (int)Math.Min(sectorBytes, bytes.Length - start)) : throw Broken();
    }

    private byte[] Chain(int first)
    {
        using var content = new MemoryStream();
        foreach (int sector in Follow(first, successors, bytes.Length / sectorBytes))
            content.Write(Sector(sector));
        return content.ToArray();
    }

    private byte[] SmallChain(int first, byte[] store) =>
        [
            .. Follow(first, Numbers(Chain(At(bytes, 60))), SmallStream / SmallSector)
                .SelectMany(sector => store.Skip(sector * SmallSector).Take(SmallSector)),
        ];
}
