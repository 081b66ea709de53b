using System.Text;
using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.IO.Sources;
using ClusterInference.Results;

namespace ClusterInference.IO;

/// <summary>Settles what a file leaves open. What is unset is detected, and an option that a format has no use for is named in a warning on each fit.</summary>
public sealed record DataFileOptions
{
    /// <summary>
    /// The encoding of text without a byte-order mark, and of Stata formats before 118. By default UTF-8 or UTF-16 where the
    /// bytes fit, and otherwise Windows-1252 if the text looks Western.
    /// </summary>
    public Encoding? Encoding { get; init; }

    /// <summary>The character between fields. A space stands for any run of spaces.</summary>
    public char? Delimiter { get; init; }

    /// <summary>The mark before the decimals of numbers written as text. The other mark may then separate thousands.</summary>
    public DecimalMark? DecimalMark { get; init; }

    /// <summary>The line or sheet row of the column names, counting from 1; whatever is above is skipped. 0 says that there is no header.</summary>
    public int? HeaderLine { get; init; }

    /// <summary>The name of the worksheet to read, which is needed when several hold a table.</summary>
    public string? Sheet { get; init; }

    /// <summary>The order of the parts of dates such as 01/02/2024.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>Further values that mean missing in every column, such as <c>-99</c> or <c>refused</c>. The list is copied.</summary>
    public IReadOnlyList<string> MissingValues
    {
        get;
        init => field = Copy(value);
    } = [];

    /// <summary>
    /// Columns to keep as text, as written. In them only empty cells and <see cref="MissingValues"/> are missing, so <c>NA</c> is
    /// a category. The list is copied.
    /// </summary>
    public IReadOnlyList<string> TextColumns
    {
        get;
        init => field = Copy(value);
    } = [];

    /// <summary>
    /// The columns to read, in this order; empty for all. Each has the values that it would have in the whole table. Edge lists and
    /// matrices are always read whole. The list is copied.
    /// </summary>
    public IReadOnlyList<string> Columns
    {
        get;
        init => field = Copy(value);
    } = [];

    /// <summary>
    /// For an edge list: read a blank or missing id as empty text, in place of refusing the file. A network pattern then counts such
    /// links among those that it cannot use.
    /// </summary>
    public bool KeepBlankIds { get; init; }

    /// <summary>The most threads to use; null for every core. It never changes a result.</summary>
    public int? MaxThreads { get; init; }

    /// <summary>Picks the columns by their names, for the tool, which cannot list them before it has seen the file.</summary>
    internal Func<string, bool>? Needs { get; init; }

    /// <summary>Set by the Parquet package, whose dependencies this one does without.</summary>
    internal Func<ByteSource, DataFileOptions, Dataset>? ParquetReader { get; init; }

    /// <summary>The same for a folder of Parquet files, given its path.</summary>
    internal Func<string, DataFileOptions, Dataset>? ParquetFolderReader { get; init; }

    internal static DataFileOptions Checked(DataFileOptions? options)
    {
        options ??= new DataFileOptions();
        if (
            options.Delimiter is { } delimiter
            && (delimiter is '"' or '\r' or '\n' or '\0' or '.' or '-' || char.IsLetterOrDigit(delimiter))
        )
            throw Guard.Invalid(
                $"{FileSetting.Delimiter} is U+{(int)delimiter:X4}, which cannot separate fields. Use a character such as a comma, semicolon, tab, bar or space."
            );
        Guard.InRange(options.HeaderLine ?? 0, 0, int.MaxValue, FileSetting.HeaderLine);
        Guard.Defined(options.DecimalMark.GetValueOrDefault(), FileSetting.DecimalMark);
        Guard.Defined(options.DateOrder.GetValueOrDefault(), FileSetting.DateOrder);
        return options;
    }

    internal IEnumerable<InferenceWarning> IgnoredBy(FileFormat format)
    {
        bool isWorkbook = format is FileFormat.Workbook or FileFormat.OldWorkbook,
            isTyped = format is FileFormat.Stata or FileFormat.Parquet;
        (Setting Setting, bool IsIgnored)[] settings =
        [
            (FileSetting.Encoding, Encoding is not null && format is not (FileFormat.Text or FileFormat.Stata)),
            (FileSetting.Delimiter, Delimiter is not null && format != FileFormat.Text),
            (FileSetting.DecimalMark, DecimalMark is not null && isTyped),
            (FileSetting.HeaderLine, HeaderLine is not null && isTyped),
            (FileSetting.Sheet, Sheet is not null && !isWorkbook),
            (FileSetting.DateOrder, DateOrder is not null && isTyped),
        ];
        string kind =
            isTyped ? $"a {format} file"
            : isWorkbook ? "a workbook"
            : "text";
        return InferenceWarning.IgnoredIfSet($"the file is {kind}", settings);
    }

    private static IReadOnlyList<string> Copy(IReadOnlyList<string> value)
    {
        ArgumentNullException.ThrowIfNull(value);
        foreach (string item in value)
            ArgumentNullException.ThrowIfNull(item, nameof(value));
        return [.. value];
    }
}
