namespace ClusterInference.Database;

/// <summary>A column as the driver describes it.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Type">The .NET type of its values.</param>
/// <param name="TypeName">The engine's name for its type.</param>
internal sealed record StoredColumn(string Name, Type Type, string TypeName)
{
    public string Sql => SqlText.Name(Name);

    public bool TypeNameHas(string word) => TypeName.Contains(word, StringComparison.OrdinalIgnoreCase);
}
