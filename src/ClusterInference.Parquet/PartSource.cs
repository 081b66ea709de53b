using ClusterInference.Guards;
using ClusterInference.IO.Sources;

namespace ClusterInference.IO;

/// <summary>A file of a table. It is open only while it is read, since a process cannot keep thousands of parts open.</summary>
/// <param name="Name">Its path within the folder; empty for a lone file.</param>
/// <param name="Keys">The columns and values that its path gives, such as year and 2020.</param>
/// <param name="WithBytes">Lends out its bytes.</param>
internal sealed record PartSource(string Name, (string Name, string Value)[] Keys, Action<Action<ByteSource>> WithBytes)
{
    /// <summary>Lends out the open file. An error says which part it was.</summary>
    public void Use(Action<ParquetPart> use)
    {
        try
        {
            WithBytes(source =>
            {
                using ParquetPart part = ParquetPart.Open(source);
                use(part);
            });
        }
        catch (InvalidInputException fault) when (Name.Length > 0)
        {
            throw Guard.Invalid(Locate($"{fault.Wording}"), fault.InnerException);
        }
    }

    public FormattableString Locate(FormattableString message) =>
        Name.Length == 0 ? message : (FormattableString)$"In the part '{Name}': {message}";

    public string? ValueOf(string column) => Array.Find(Keys, key => key.Name == column).Value;
}
