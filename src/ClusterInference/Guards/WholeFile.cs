namespace ClusterInference.Guards;

/// <summary>A file that is replaced whole or not at all: the text is staged in a temporary file beside it, which is then renamed.</summary>
internal sealed class WholeFile : IDisposable
{
    // Linux gives up after as many.
    private const int MostLinks = 40;

    private readonly string name,
        target,
        temporary;

    /// <summary>Checks that the file can be written, and leaves no trace.</summary>
    public WholeFile(string path)
    {
        (name, target) = (path, Resolve(path));
        if (Directory.Exists(target) || Path.EndsInDirectorySeparator(path))
            throw new InvalidInputException($"'{path}' is a folder. Give the name of a file in it.");
        if (IsDevice(Path.GetFullPath(path)) || IsDevice(target))
            throw new InvalidInputException(
                $"'{path}' is a device, which cannot be replaced like a file. Name a file, or redirect the printed results."
            );
        temporary = Path.Combine(Path.GetDirectoryName(target)!, $".{Path.GetRandomFileName()}.tmp");
        Attempt(() =>
        {
            File.Create(temporary, 1, FileOptions.DeleteOnClose).Dispose();

            // A rename would replace a read-only file or a named pipe too. The superuser can open the first.
            if (File.Exists(target) && new FileInfo(target).IsReadOnly)
                throw new UnauthorizedAccessException();
            using FileStream? existing = File.Exists(target)
                ? File.Open(target, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite)
                : null;
            if (existing is { CanSeek: false })
                throw new IOException("it is a pipe, not a file");
        });
    }

    public static void Save(string path, string text) => Save(path, writer => writer.Write(text));

    public static void Save(string path, Action<TextWriter> write)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        using var file = new WholeFile(path);
        file.Stage(write);
        file.Commit();
    }

    public static bool IsDevice(string fullPath) =>
        fullPath.StartsWith("/dev/", StringComparison.Ordinal) && !fullPath.StartsWith("/dev/shm/", StringComparison.Ordinal);

    public void Stage(Action<TextWriter> write) =>
        Attempt(() =>
        {
            using (var writer = new StreamWriter(temporary))
                write(writer);
            if (!OperatingSystem.IsWindows() && File.Exists(target))
                File.SetUnixFileMode(temporary, File.GetUnixFileMode(target));
        });

    public void Commit() => Attempt(() => File.Move(temporary, target, overwrite: true));

    public void Dispose()
    {
        if (File.Exists(temporary))
            File.Delete(temporary);
    }

    /// <summary>The full path with every symbolic link followed, those of its folders too.</summary>
    public static string Resolve(string path, int links = 0)
    {
        try
        {
            string full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
            if (Path.GetDirectoryName(full) is not { } parent)
                return full;
            string folder = Resolve(parent, links),
                here = Path.Combine(folder, Path.GetFileName(full));
            return new FileInfo(here).LinkTarget is not { } link ? here
                : links < MostLinks ? Resolve(Path.Combine(folder, link), links + 1)
                : throw new IOException("Its symbolic links form a loop.");
        }
        catch (Exception fault)
            when (fault is IOException or UnauthorizedAccessException or (ArgumentException and not InvalidInputException))
        {
            throw new InvalidInputException($"'{path}' is not a usable path: {fault.Message} Give another.", fault);
        }
    }

    private void Attempt(Action step)
    {
        try
        {
            step();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            string cause = fault switch
            {
                DirectoryNotFoundException => "its folder does not exist",
                UnauthorizedAccessException => "you lack the permission",
                _ => fault.Message.Replace(temporary, name).TrimEnd('.'),
            };
            throw new InvalidInputException($"'{name}' cannot be written: {cause}. Give a path that you can write to.", fault);
        }
    }
}
