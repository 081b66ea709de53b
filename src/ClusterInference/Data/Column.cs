using System.Globalization;
using System.Runtime.CompilerServices;
using ClusterInference.Guards;
using ClusterInference.Numerics;

namespace ClusterInference.Data;

/// <summary>An immutable named column of numbers, text or dates, any of which may be missing.</summary>
public sealed class Column
{
    /// <summary>From here up, distinct whole numbers may be one double, so they can only be ids and are kept as text.</summary>
    internal const long FirstInexactWhole = 1L << 53;

    private readonly double[]? numbers;
    private readonly string?[]? texts;

    /// <summary>Takes ownership of the arrays. With both, the texts label the numbers where the column serves as categories.</summary>
    internal Column(string name, ColumnKind kind, double[]? numbers, string?[]? texts)
    {
        if (string.IsNullOrWhiteSpace(name))
            throw Guard.Invalid($"A column has no name. Give every column a name.");
        (Name, Kind, this.numbers, this.texts) = (name, kind, numbers, texts);
        Length = numbers?.Length ?? texts!.Length;
        IsComplete = numbers is null ? Array.IndexOf(texts!, null) < 0 : Vectors.AllFinite(numbers);
    }

    /// <summary>Other values, with the faults and the precision of the column that they come from.</summary>
    private Column(Column like, string name, double[]? numbers, string?[]? texts)
        : this(name, like.Kind, numbers, texts) =>
        (Fault, NumberFault, LabelFault, Precision, FromDecimals) = (
            like.Fault,
            like.NumberFault,
            like.LabelFault,
            like.Precision,
            like.FromDecimals
        );

    /// <summary>The name by which formulas and options refer to the column.</summary>
    public string Name { get; }

    /// <summary>What the column holds.</summary>
    public ColumnKind Kind { get; }

    /// <summary>The number of rows.</summary>
    public int Length { get; }

    /// <summary>Whether no value is missing or infinite, which lets a fit skip looking.</summary>
    internal bool IsComplete { get; }

    /// <summary>
    /// Set by a file reader on text that looks like numbers gone wrong. The column still serves as ids, but using it as a
    /// number or as a bare regressor raises this message.
    /// </summary>
    internal Wording? NumberFault { get; init; }

    /// <summary>Set by a file reader on a column that it could not settle. Any use raises this message, but the other columns serve.</summary>
    internal Wording? Fault { get; private init; }

    /// <summary>Set by a file reader on numbers whose labels it could not read. Only a use as categories raises this message.</summary>
    internal Wording? LabelFault { get; init; }

    /// <summary>The length of a period where the column serves as time; null for the default.</summary>
    internal TimeStep? Step { get; private init; }

    /// <summary>Whether its numbers have labels, as in a Stata file.</summary>
    internal bool HasLabels => numbers is not null && texts is not null;

    /// <summary>How finely its source stored the numbers. They are compared and printed at that precision.</summary>
    internal Precision Precision { get; init; }

    /// <summary>
    /// For a column computed from coarse numbers: what the same arithmetic gives on the decimals that those stand for, so that 10 times a
    /// single-precision 0.7 is 7 and not 6.9999999. Null for any other column.
    /// </summary>
    internal Lazy<double[]>? FromDecimals { get; init; }

    /// <summary>Whether <see cref="AsWritten"/> may differ from <see cref="AsNumbers"/>.</summary>
    internal bool IsCoarse => Precision != Precision.Double || FromDecimals is not null;

    /// <summary>After a filter, each row's place in the table before it.</summary>
    private int[]? SourceRows { get; init; }

    /// <summary>Creates a column of numbers. NaN is missing.</summary>
    /// <param name="name">The column's name.</param>
    /// <param name="values">The values, which are copied.</param>
    public static Column Numbers(string name, IEnumerable<double> values)
    {
        ArgumentNullException.ThrowIfNull(values);
        return new Column(name, ColumnKind.Number, [.. values], null);
    }

    /// <summary>Creates a column of whole numbers.</summary>
    /// <param name="name">The column's name.</param>
    /// <param name="values">The values, which are copied.</param>
    public static Column Numbers(string name, IEnumerable<int> values) => Numbers(name, values.Select(value => (double)value));

    /// <summary>Creates a column of single-precision numbers, which are compared and printed at that precision. NaN is missing.</summary>
    /// <param name="name">The column's name.</param>
    /// <param name="values">The values, which are copied.</param>
    // The low priority keeps a list such as [1L, 2L] from being rounded to single precision.
    [OverloadResolutionPriority(-1)]
    public static Column Numbers(string name, IEnumerable<float> values)
    {
        ArgumentNullException.ThrowIfNull(values);
        return new Column(name, ColumnKind.Number, [.. values.Select(value => (double)value)], null) { Precision = Precision.Single };
    }

    /// <summary>Creates a column of categories. Null and blank text are missing.</summary>
    /// <param name="name">The column's name.</param>
    /// <param name="values">The values, which are copied.</param>
    public static Column Text(string name, IEnumerable<string?> values) =>
        new(name, ColumnKind.Text, null, [.. values.Select(value => string.IsNullOrWhiteSpace(value) ? null : value)]);

    /// <summary>Creates a column of dates. Null is missing.</summary>
    /// <param name="name">The column's name.</param>
    /// <param name="values">The values, which are copied.</param>
    public static Column Dates(string name, IEnumerable<DateTime?> values) =>
        new(name, ColumnKind.Date, [.. values.Select(value => (value - DateTime.UnixEpoch)?.TotalDays ?? double.NaN)], null);

    /// <summary>Whether a row's value is missing.</summary>
    /// <param name="row">The zero-based row.</param>
    public bool IsMissing(int row) => numbers is null ? texts![row] is null : double.IsNaN(numbers[row]);

    /// <summary>A copy of the values as numbers, NaN where missing. Text such as <c>01</c> is read as its number.</summary>
    /// <exception cref="InvalidInputException">Some text is not a number.</exception>
    public double[] ToNumbers() => [.. AsNumbers()];

    /// <summary>A copy of the values as text, null where missing.</summary>
    public string?[] ToText()
    {
        Raise(Fault ?? LabelFault);
        return [.. Enumerable.Range(0, Length).Select(TextAt)];
    }

    /// <summary>The name, kind and length.</summary>
    public override string ToString() => FormattableString.Invariant($"{Name} ({Kind}, {Length:N0} rows)");

    /// <summary>The numbers of all rows, without a copy; callers must not write to them.</summary>
    /// <param name="needed">The rows in which text must be a number, or null for all. The rest of a text column is NaN.</param>
    internal double[] AsNumbers(int[]? needed = null)
    {
        Raise(Fault ?? NumberFault);
        if (numbers is not null)
            return numbers;
        double[] parsed = Vectors.Filled(Length, double.NaN);
        foreach (int row in needed ?? Enumerable.Range(0, Length))
        {
            if (texts![row] is { } text && !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out parsed[row]))
                throw Guard.Invalid(
                    $"Column {ColumnName.Of(Name)} must hold numbers here, but row {RowNumber(row)} holds '{Guard.Shorten(text)}'. Correct that value or use another column."
                );
        }

        return parsed;
    }

    /// <summary>The numbers as a text file would hold them: 0.3 for a single-precision 0.3. Callers must not write to them.</summary>
    /// <param name="needed">As for <see cref="AsNumbers"/>.</param>
    internal double[] AsWritten(int[]? needed = null) =>
        Precision == Precision.Double ? AsCompared(needed) : Array.ConvertAll(AsNumbers(), value => Precision.AsWritten(value));

    /// <summary>The numbers to compare with others that are rounded to its <see cref="Precision"/>.</summary>
    /// <param name="needed">As for <see cref="AsNumbers"/>.</param>
    internal double[] AsCompared(int[]? needed = null) => FromDecimals?.Value ?? AsNumbers(needed);

    /// <summary>One row of <see cref="AsWritten"/>, for a column of numbers.</summary>
    internal double WrittenAt(int row) => FromDecimals?.Value[row] ?? Precision.AsWritten(numbers![row]);

    /// <summary>The label of a row's number; null if it has none.</summary>
    internal string? LabelAt(int row) => HasLabels ? texts![row] : null;

    internal bool HasSameValue(int row, Column other, int otherRow) =>
        numbers is null
            ? other.numbers is null && texts![row] == other.texts![otherRow]
            : other.numbers?[otherRow].Equals(numbers[row]) == true;

    /// <summary>A number's own bits, or a hash of text. Equal values have equal keys.</summary>
    internal long KeyAt(int row) =>
        numbers is null ? texts![row]?.Aggregate(0L, (hash, c) => unchecked(hash * 1_000_003 + c)) ?? 0
        : double.IsNaN(numbers[row]) ? long.MinValue
        : BitConverter.DoubleToInt64Bits(numbers[row] + 0);

    internal string? TextAt(int row) =>
        IsMissing(row)
            ? null
            : texts?[row]
                ?? (Kind == ColumnKind.Date ? Periods.Print(numbers![row]) : (WrittenAt(row) + 0).ToString(CultureInfo.InvariantCulture));

    /// <summary>The categories of the given rows (null for all), none of which may be missing.</summary>
    internal Partition AsCategories(int[]? rows)
    {
        Raise(LabelFault);
        return numbers is null
            ? Partition.OfText(Vectors.Gather(texts!, rows)!, Name)
            : Partition.OfNumbers(Vectors.Gather(FromDecimals?.Value ?? numbers, rows), at => TextAt(rows?[at] ?? at)!);
    }

    internal Column Take(int[] rows) => Filtered(rows, null);

    /// <summary>The given rows, with a missing value for each negative one.</summary>
    internal Column TakeOrMissing(int[] rows)
    {
        double[] Pick(double[] values) => Array.ConvertAll(rows, row => row < 0 ? double.NaN : values[row]);
        string?[]? picked = texts is null ? null : Array.ConvertAll(rows, row => row < 0 ? null : texts[row]);
        return new(this, Name, numbers is null ? null : Pick(numbers), picked)
        {
            FromDecimals = FromDecimals is { } all ? new(() => Pick(all.Value)) : null,
        };
    }

    /// <summary>The rows that a filter keeps.</summary>
    /// <param name="rows">The rows.</param>
    /// <param name="sourceRows">Their places before any filter.</param>
    internal Column Filtered(int[] rows, int[]? sourceRows) =>
        new(this, Name, numbers is null ? null : Vectors.Gather(numbers, rows), texts is null ? null : Vectors.Gather(texts, rows))
        {
            Step = Step,
            SourceRows = sourceRows,
            FromDecimals = FromDecimals is { } all ? new(() => Vectors.Gather(all.Value, rows)) : null,
        };

    /// <summary>A longer column that has these values in the given rows, and is missing elsewhere.</summary>
    internal Column Spread(IReadOnlyList<int> rows, int length)
    {
        int[] places = [.. Enumerable.Repeat(-1, length)];
        foreach ((int at, int row) in rows.Index())
            places[row] = at;
        return TakeOrMissing(places).WithStep(Step);
    }

    /// <summary>A row as a message counts it: from 1, and before any filter.</summary>
    internal int RowNumber(int row) => (SourceRows?[row] ?? row) + 1;

    internal Column Named(string name) => new(this, name, numbers, texts) { Step = Step, SourceRows = SourceRows };

    internal Column WithStep(TimeStep? step) => new(this, Name, numbers, texts) { Step = step, SourceRows = SourceRows };

    internal Column Unusable(FormattableString fault) => new(this, Name, numbers, texts) { Fault = Wording.Of(fault) };

    /// <summary>The column itself, for someone who is about to use it.</summary>
    internal Column Usable()
    {
        Raise(Fault);
        return this;
    }

    private static void Raise(Wording? fault)
    {
        if (fault is not null)
            throw new InvalidInputException(fault);
    }
}
