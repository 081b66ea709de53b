using System.Globalization;
using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.IO.Cells;

namespace ClusterInference.IO;

/// <summary>The values that one file gives a column. What the column becomes is decided only when all its pieces are known.</summary>
/// <param name="Kind">What it holds.</param>
/// <param name="Numbers">The numbers, or the dates in days; null for text.</param>
/// <param name="Texts">The text. Beside numbers, every digit of each whole number from 2^53 up; null if there is none.</param>
internal sealed record ColumnPiece(ColumnKind Kind, double[]? Numbers, string?[]? Texts)
{
    public Precision Precision { get; init; }

    /// <summary>Whether the text spells raw bytes, which may be numbers of a type that Parquet does not declare.</summary>
    public bool IsRaw { get; init; }

    private int Length => Numbers?.Length ?? Texts!.Length;

    private bool HasValues => Numbers?.Any(value => !double.IsNaN(value)) ?? Texts!.Any(text => text is not null);

    public static ColumnPiece Missing(int length) => new(ColumnKind.Number, [.. Enumerable.Repeat(double.NaN, length)], null);

    /// <summary>The column that some pieces make, one below the other.</summary>
    /// <param name="name">The column's name.</param>
    /// <param name="pieces">Each piece, with the name of its file.</param>
    /// <param name="asText">Whether the options ask for text.</param>
    public static Column Join(string name, IReadOnlyList<(string File, ColumnPiece Piece)> pieces, bool asText)
    {
        ColumnPiece[] all = [.. pieces.Select(part => part.Piece)];
        if (asText)
            return Column.Text(name, all.SelectMany(piece => piece.ToTexts()));

        // Writers give any type to a column that is all null.
        (string File, ColumnPiece Piece)[] filled = [.. pieces.Where(part => part.Piece.HasValues).DefaultIfEmpty(pieces[0])];
        ColumnKind kind = filled[0].Piece.Kind;
        foreach ((string file, ColumnPiece other) in filled.Where(part => part.Piece.Kind != kind))
            throw Guard.Invalid(
                $"It holds {Plural(kind)} in '{Guard.Shorten(filled[0].File)}' but {Plural(other.Kind)} in '{Guard.Shorten(file)}'. Write it with one type in every part, or list it in {FileSetting.TextColumns} to use it as categories."
            );
        bool areIds = all.Any(piece => piece is { Kind: ColumnKind.Number, Texts: not null }) && all.All(piece => piece.IsWhole());
        if (kind == ColumnKind.Text || areIds)
            return ToText(name, Chain(all, piece => piece.ToTexts()), all.Any(piece => piece.IsRaw));

        // Where the parts differ in precision, a single-precision 0.3 must be the same value as a double's 0.3.
        Precision[] precisions = [.. filled.Select(part => part.Piece.Precision).Distinct()];
        double[] NumbersOf(ColumnPiece piece) =>
            piece.Numbers is not { } numbers ? Missing(piece.Length).Numbers!
            : precisions is [_] ? numbers
            : Array.ConvertAll(numbers, value => piece.Precision.AsWritten(value));
        return new Column(name, kind, Chain(all, NumbersOf), null) { Precision = precisions is [var only] ? only : Precision.Double };
    }

    /// <summary>A piece that repeats one of these rows.</summary>
    public ColumnPiece Repeat(int row, int length)
    {
        T[]? Copies<T>(T[]? values) => values is null ? null : [.. Enumerable.Repeat(values[row], length)];
        return this with { Numbers = Copies(Numbers), Texts = Copies(Texts) };
    }

    private static T[] Chain<T>(ColumnPiece[] pieces, Func<ColumnPiece, T[]> values)
    {
        if (pieces is [var only])
            return values(only);
        var all = new T[pieces.Sum(piece => piece.Length)];
        for (int at = 0, row = 0; at < pieces.Length; row += pieces[at++].Length)
            values(pieces[at]).CopyTo(all, row);
        return all;
    }

    private static Column ToText(string name, string?[] texts, bool isRaw) =>
        isRaw
            ? new Column(name, ColumnKind.Text, null, texts)
            {
                NumberFault = Wording.Of(
                    $"Column {ColumnName.Of(name)} holds raw bytes, as 128-bit numbers are stored, so it cannot be read as numbers. Convert it to 64-bit numbers or decimals where the file is written, or write C({Guard.Shorten(name)}) to use it as categories."
                ),
            }
            : StrayWords.CheckDeclaredText(name, texts, "row");

    private static string Plural(ColumnKind kind) =>
        kind switch
        {
            ColumnKind.Number => "numbers",
            ColumnKind.Date => "dates",
            _ => "text",
        };

    /// <summary>Whether each value is a whole number of which every digit is known.</summary>
    private bool IsWhole()
    {
        bool IsExact(double value, int row) =>
            double.IsNaN(value) || (Math.Abs(value) < Column.FirstInexactWhole ? double.IsInteger(value) : Texts?[row] is not null);
        return Numbers?.Select(IsExact).All(isExact => isExact) ?? true;
    }

    private string?[] ToTexts()
    {
        if (Numbers is null)
            return Texts!;
        var shared = new Dictionary<double, string>();
        string Print(double value) =>
            Kind == ColumnKind.Date ? Periods.Print(value)
            : double.IsInteger(value) && Math.Abs(value) < Column.FirstInexactWhole ? ((long)value).ToString(CultureInfo.InvariantCulture)
            : Precision.AsWritten(value).ToString(CultureInfo.InvariantCulture);
        string? TextOf(double value, int row) =>
            Texts?[row]
            ?? (
                double.IsNaN(value) ? null
                : shared.TryGetValue(value, out string? text) ? text
                : shared[value] = Print(value)
            );
        return [.. Numbers.Select(TextOf)];
    }
}
