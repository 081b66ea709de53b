using System.Globalization;
using System.Text;
using ClusterInference.Cli.Output;
using ClusterInference.IO;

namespace ClusterInference.Cli.Arguments;

/// <summary>The flags that say how a file is read. A matrix or a list of links has its own, since it is seldom saved like the data.</summary>
internal sealed class FileFlags
{
    private static readonly ChoiceFlag<DateOrder> Dates = new(
        "--date-order",
        "How to read 01/02/03.",
        ("dmy", DateOrder.DayMonthYear),
        ("mdy", DateOrder.MonthDayYear),
        ("ymd", DateOrder.YearMonthDay)
    );

    private static readonly Flag Missing = new("--missing", "A,B", "Further values that mean missing, such as -99.") { IsList = true };
    private static readonly Flag TextColumns = new("--text-columns", "A,B", "Columns to keep as text, as written.") { IsList = true };

    private readonly Flag encoding,
        delimiter,
        headerLine,
        sheet;
    private readonly ChoiceFlag<DecimalMark> decimalMark;

    private FileFlags(string prefix, string file)
    {
        encoding = new(prefix + "encoding", "NAME", $"The encoding of {file}, such as windows-1251.");
        delimiter = new(prefix + "delimiter", "CHAR", $"The character between the fields of {file}, or the word tab or space.");
        decimalMark = new(prefix + "decimal", $"The decimal mark of {file}.", ("point", DecimalMark.Point), ("comma", DecimalMark.Comma));
        headerLine = new(prefix + "header-line", "N", $"The line of the column names in {file}, from 1; 0 for none.");
        sheet = new(prefix + "sheet", "NAME", $"The worksheet of {file}.");
    }

    public static FileFlags Data { get; } = new("--", "the data file");

    public static FileFlags Auxiliary { get; } = new("--aux-", "a matrix, edge or pair file");

    public Flag[] All =>
        [encoding, delimiter, decimalMark, headerLine, sheet, .. this == Data ? new[] { Dates, Missing, TextColumns } : []];

    /// <summary>The auxiliary flag that does what one of the data file's does; null if there is none.</summary>
    public static Flag? AuxiliaryTwin(string name) => Data.All.Zip(Auxiliary.All).FirstOrDefault(pair => pair.First.Name == name).Second;

    /// <summary>Prepares to read the file that a flag names. Its errors then point to the auxiliary flags, not to the data file's.</summary>
    public static Func<CancellationToken, T> Reader<T>(Given given, Flag flag, Func<string, DataFileOptions, CancellationToken, T> read)
    {
        (string path, DataFileOptions options) = (given.InputFile(flag), Auxiliary.Read(given));
        return cancellationToken =>
        {
            try
            {
                return read(path, options, cancellationToken);
            }
            catch (InvalidInputException fault)
            {
                throw new InvalidInputException(Messages.OfAuxiliaryFile(fault.Wording), fault);
            }
        };
    }

    public DataFileOptions Read(Given given)
    {
        var options = new DataFileOptions
        {
            Encoding = given.Text(encoding) is { } name ? FindEncoding(name) : null,
            Delimiter = given.Text(delimiter) switch
            {
                null => null,
                "tab" or @"\t" => '\t',
                "space" => ' ',
                [char only] => only,
                string other => throw new InvalidInputException(
                    $"{delimiter.Name} is '{other}'. Use one character, or the word tab or space."
                ),
            },
            DecimalMark = given.Text(decimalMark) switch
            {
                "." => DecimalMark.Point,
                "," => DecimalMark.Comma,
                _ => given.Choice(decimalMark),
            },
            HeaderLine = given.Whole(headerLine),
            Sheet = given.Text(sheet),
        };
        options = ParquetFile.Enable(options);
        return this == Data
            ? options with
            {
                DateOrder = given.Choice(Dates),
                MissingValues = given.List(Missing),
                TextColumns = given.List(TextColumns),
            }
            : options;
    }

    private Encoding FindEncoding(string name)
    {
        try
        {
            return int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int page) && page > 0
                ? CodePagesEncodingProvider.Instance.GetEncoding(page) ?? Encoding.GetEncoding(page)
                : CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception fault) when (fault is ArgumentException or NotSupportedException)
        {
            throw new InvalidInputException(
                $"{encoding.Name} is '{name}', which is no known encoding. Use a name such as utf-8, utf-16, windows-1252 or shift_jis.",
                fault
            );
        }
    }
}
