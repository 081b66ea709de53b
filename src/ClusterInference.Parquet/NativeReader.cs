using System.Runtime.InteropServices;
using ClusterInference.Guards;
using ClusterInference.Threading;
using ParquetSharp;

namespace ClusterInference.IO;

/// <summary>Turns the failures of Apache Arrow's native reader, which ParquetSharp wraps, into messages.</summary>
internal static class NativeReader
{
    /// <summary>The reader's settings. This is the first native call, so it is where a platform without the library shows.</summary>
    public static ReaderProperties Settings()
    {
        try
        {
            ReaderProperties settings = ReaderProperties.GetDefaultReaderProperties();
            settings.EnablePageChecksumVerification();
            return settings;
        }
        catch (Exception failure) when (failure is DllNotFoundException or BadImageFormatException or EntryPointNotFoundException)
        {
            throw new InvalidInputException(
                $"Parquet cannot be read on this system ({RuntimeInformation.RuntimeIdentifier}), because the native library ParquetSharpNative did not load. It is supplied for Windows, macOS and Linux with glibc (not Alpine), on x64 and Arm64. On one of those, install the program again; elsewhere, save the data as CSV.",
                failure
            );
        }
    }

    /// <summary>Only what the native reader rejects is reported as damage, so that a fault of ours never is.</summary>
    public static T Guarded<T>(Func<T> read)
    {
        Work.CheckCancelled();
        try
        {
            return read();
        }
        catch (ParquetException failure)
        {
            // The message starts with the name of a C++ class.
            string detail = failure.Message.Split("(message: '", 2)[^1].Split('\n')[0].TrimEnd('\'', ')', '.', ' ');
            if (detail.Contains("CRC", StringComparison.Ordinal))
                throw Damaged("a page does not match its checksum", failure);
            throw new InvalidInputException(
                $"The Parquet file is damaged, or uses a feature that the reader lacks ({Guard.Shorten(detail)}). Copy or write it again, or save it as CSV.",
                failure
            );
        }
    }

    public static InvalidInputException Damaged(string detail, Exception? cause = null) =>
        new($"The Parquet file is damaged or cut short ({detail}). Copy or write it again.", cause);
}
