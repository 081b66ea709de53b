using ClusterInference.Guards;

namespace ClusterInference.IO;

/// <summary>Brings a file into memory, so that every size it declares can be checked against its real length.</summary>
internal static class FileBytes
{
    public static byte[] Read(string path, CancellationToken cancellationToken)
    {
        using FileStream stream = Open(path);
        return Read(stream, cancellationToken);
    }

    public static byte[] Read(Stream stream, CancellationToken cancellationToken)
    {
        if (!stream.CanRead)
            throw Guard.Invalid($"The stream is closed or write-only. Give one that is open for reading.");
        try
        {
            long expected = stream.CanSeek ? Math.Max(0, stream.Length - stream.Position) : 0;
            Limits.CheckBytes(expected);
            using var copy = new MemoryStream((int)expected);
            var block = new byte[1 << 16];
            for (int count; (count = stream.Read(block)) > 0;)
            {
                cancellationToken.ThrowIfCancellationRequested();
                Limits.CheckBytes(copy.Length + count);
                copy.Write(block, 0, count);
            }

            return copy.Length == copy.Capacity ? copy.GetBuffer() : copy.ToArray();
        }
        catch (Exception failure) when (failure is IOException or InvalidDataException)
        {
            throw new InvalidInputException(
                $"The data could not be read to the end: {failure.Message} Check their source and try again.",
                failure
            );
        }
    }

    private static FileStream Open(string path)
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
