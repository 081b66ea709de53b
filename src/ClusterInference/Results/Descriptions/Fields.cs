namespace ClusterInference.Results.Descriptions;

/// <summary>Values by key, in order: a JSON object or a CSV row. The keys are published, so none may be renamed.</summary>
internal sealed class Fields : OrderedDictionary<string, object?>
{
    /// <summary>An enum's value as it is published: its name in camel case.</summary>
    public static string Name(Enum value) => value.ToString() is var name ? char.ToLowerInvariant(name[0]) + name[1..] : "";

    /// <summary>Adds more fields. A key that is already here keeps its place and takes the new value.</summary>
    public Fields With(Fields more)
    {
        foreach ((string key, object? value) in more)
            this[key] = value;
        return this;
    }
}
