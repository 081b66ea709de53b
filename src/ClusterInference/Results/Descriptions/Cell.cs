namespace ClusterInference.Results.Descriptions;

/// <summary>A table's cell. Figures are formatted by us and may be typeset as mathematics; anything else is escaped.</summary>
internal readonly record struct Cell(string Text, bool IsFigure)
{
    public static implicit operator Cell(string? words) => new(words ?? "", IsFigure: false);

    public static Cell Figure(string text) => new(text, IsFigure: true);

    public static Cell Number(double? value) => value is double.NaN ? "undefined" : Figure(Format.Number(value));

    public static Cell Fixed(double? value, int decimals) =>
        value is double.NaN || Math.Abs(value ?? 0) >= 1e7 ? Number(value) : Figure(Format.Fixed(value, decimals));

    public static Cell Count(long? value) => Figure(Format.Count(value));

    public static Cell PValue(double? value) => Figure(value is { } given ? Format.PValue(given) : "");

    public static Cell Set(ConfidenceSet set) => set.IsEmpty ? "empty" : Figure(set.ToString());
}
