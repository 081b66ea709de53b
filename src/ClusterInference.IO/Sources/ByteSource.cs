using ClusterInference.Guards;
using ClusterInference.Threading;

namespace ClusterInference.IO.Sources;

/// <summary>The bytes of a file or of an array, which several threads may read at once. Its length is known, so sizes can be checked.</summary>
internal sealed class ByteSource : IDisposable
{
    private readonly FileStream? file;
    private byte[]? bytes;

    public ByteSource(byte[] bytes, string name) => (this.bytes, Length, Name) = (bytes, bytes.Length, name);

    private ByteSource(FileStream file, string name) => (this.file, Length, Name) = (file, file.Length, name);

    public long Length { get; }

    /// <summary>The file's name without its folder; empty for a stream.</summary>
    public string Name { get; }

    public static ByteSource Open(string path)
    {
        FileStream file = OpenFile(path);

        // A pipe has no length, and some files of the system claim to have none.
        if (file is { CanSeek: true, Length: > 0 })
            return new ByteSource(file, Path.GetFileName(path));
        using (file)
            return Copy(file, Path.GetFileName(path));
    }

    public static ByteSource Copy(Stream stream, string name)
    {
        if (!stream.CanRead)
            throw Guard.Invalid($"The stream is closed or write-only. Give one that is open for reading.");
        long expected = stream.CanSeek ? Math.Max(0, stream.Length - stream.Position) : 0;
        Limits.CheckBytes(expected);
        using var copy = new MemoryStream((int)expected);
        var block = new byte[1 << 16];
        for (int count; (count = stream.Read(block)) > 0; )
        {
            Work.CheckCancelled();
            Limits.CheckBytes(copy.Length + count);
            copy.Write(block, 0, count);
        }

        return new ByteSource(copy.Length == copy.Capacity ? copy.GetBuffer() : copy.ToArray(), name);
    }

    public void Fill(long offset, Span<byte> buffer)
    {
        if (bytes is not null)
        {
            bytes.AsSpan((int)offset, buffer.Length).CopyTo(buffer);
            return;
        }

        for (int done = 0, count; done < buffer.Length; done += count)
        {
            if ((count = RandomAccess.Read(file!.SafeFileHandle, buffer[done..], offset + done)) == 0)
                throw Changed();
        }
    }

    /// <summary>Up to so many bytes from an offset.</summary>
    public byte[] Read(long offset, int most)
    {
        byte[] part = GC.AllocateUninitializedArray<byte>((int)Math.Min(most, Length - offset));
        Fill(offset, part);
        return part;
    }

    /// <summary>Every byte. Callers must not write to them.</summary>
    public byte[] ReadAll()
    {
        Limits.CheckBytes(Length);
        return bytes ??= Read(0, (int)Length);
    }

    /// <summary>A stream at the first byte, which the caller leaves open.</summary>
    public Stream AsStream()
    {
        if (bytes is not null)
            return new MemoryStream(bytes, writable: false);
        file!.Position = 0;
        return new BufferedStream(file, 1 << 16);
    }

    public void Dispose() => file?.Dispose();

    public static IOException Changed() => new("The file changed while it was being read.");

    private static FileStream OpenFile(string path)
    {
        if (Directory.Exists(path))
            throw Guard.Invalid($"'{path}' is a folder. Give the path of a data file.");
        try
        {
            // Sharing lets a file be read while a spreadsheet has it open.
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        }
        catch (Exception failure) when (failure is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InvalidInputException($"There is no file '{path}'. Check the spelling and the working folder.", failure);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException)
        {
            throw new InvalidInputException(
                $"The file '{path}' cannot be opened: {failure.Message} Check the path and your permission to read it.",
                failure
            );
        }
    }
}
