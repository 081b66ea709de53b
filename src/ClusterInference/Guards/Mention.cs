namespace ClusterInference.Guards;

/// <summary>A part of a <see cref="Wording"/> that the reader may have to type, so each front end spells it its own way.</summary>
internal abstract record Mention
{
    /// <summary>The library's spelling, for a reader who writes C#.</summary>
    public abstract string Code { get; }

    public sealed override string ToString() => Code;
}

/// <summary>An option, a preset or a method by which the caller chooses something.</summary>
/// <param name="Name">The public member or parameter.</param>
internal sealed record Setting(string Name) : Mention
{
    /// <summary>How it is shown in C#, if its name is not enough, such as <c>data.WithPanel(unit, time)</c>.</summary>
    public string? Usage { get; init; }

    /// <summary>The value that is advised, where the sentence does not give it: true, or a word such as <c>month</c>.</summary>
    public object? Value { get; init; }

    public override string Code => Usage ?? Name;

    public static Setting Of(string name) => new(name);

    /// <summary>A switch that the reader is advised to turn on.</summary>
    public static Setting On(string name) => new(name) { Value = true };

    /// <summary>Those of some settings that were set.</summary>
    public static Setting[] Among(params (Setting Setting, bool IsSet)[] settings) =>
        [.. settings.Where(one => one.IsSet).Select(one => one.Setting)];
}

/// <summary>Advice to keep only the rows where a condition holds.</summary>
internal sealed record SuggestedFilter(string Condition) : Mention
{
    public override string Code => $"Where(\"{Condition.Replace("\"", "\\\"", StringComparison.Ordinal)}\")";
}

/// <summary>One of the user's columns.</summary>
internal sealed record ColumnName(string Name) : Mention
{
    public override string Code => $"'{Guard.Shorten(Name)}'";

    public static ColumnName Of(string name) => new(name);
}
