namespace ClusterInference.Guards;

/// <summary>Saves text so that an existing file is replaced whole or not at all.</summary>
internal static class WholeFile
{
    public static void Save(string path, string text) => Save(path, writer => writer.Write(text));

    public static void Save(string path, Action<TextWriter> write)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        string target = new FileInfo(path).LinkTarget is null
            ? Path.GetFullPath(path)
            : File.ResolveLinkTarget(path, returnFinalTarget: true)!.FullName;
        string temporary = Path.Combine(Path.GetDirectoryName(target) ?? target, $".{Path.GetRandomFileName()}.tmp");
        try
        {
            // A rename would replace a read-only file too.
            if (File.Exists(target) && new FileInfo(target).IsReadOnly)
                throw new UnauthorizedAccessException();
            using (var writer = new StreamWriter(temporary))
                write(writer);
            if (!OperatingSystem.IsWindows() && File.Exists(target))
                File.SetUnixFileMode(temporary, File.GetUnixFileMode(target));
            File.Move(temporary, target, overwrite: true);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            string cause = fault switch
            {
                DirectoryNotFoundException => "its folder does not exist",
                UnauthorizedAccessException => "you lack the permission",
                _ => fault.Message.Replace(temporary, path, StringComparison.Ordinal).TrimEnd('.'),
            };
            throw new InvalidInputException($"'{path}' cannot be written: {cause}. Give a path that you can write to.", fault);
        }
        finally
        {
            if (File.Exists(temporary))
                File.Delete(temporary);
        }
    }
}
