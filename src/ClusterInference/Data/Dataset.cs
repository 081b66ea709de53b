using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using ClusterInference.Guards;
using ClusterInference.Results;

namespace ClusterInference.Data;

/// <summary>An immutable table of named columns of equal length.</summary>
public sealed class Dataset
{
    /// <summary>Creates a table.</summary>
    /// <param name="columns">At least one column; names must differ and lengths agree.</param>
    public Dataset(params IEnumerable<Column> columns)
    {
        ArgumentNullException.ThrowIfNull(columns);
        Columns = [.. columns];
        if (Columns.Count == 0)
            throw Guard.Invalid($"A dataset has no columns. Give it at least one.");
        var seen = new HashSet<string>(StringComparer.Ordinal);
        foreach (Column column in Columns)
        {
            ArgumentNullException.ThrowIfNull(column, nameof(columns));
            if (!seen.Add(column.Name))
                throw Guard.Invalid($"Two columns are named '{Guard.Shorten(column.Name)}'. Rename one of them.");
            if (column.Length != RowCount)
                throw Guard.Invalid(
                    $"Column '{column.Name}' has {column.Length:N0} rows but '{Columns[0].Name}' has {RowCount:N0}. Give every column one value per row."
                );
        }

        ColumnNames = [.. Columns.Select(column => column.Name)];
    }

    /// <summary>Creates a table, for languages such as F# that pass only arrays as a list of arguments.</summary>
    /// <param name="columns">At least one column; names must differ and lengths agree.</param>
    [OverloadResolutionPriority(-1)]
    public Dataset(params Column[] columns)
        : this(columns.AsEnumerable()) { }

    /// <summary>The columns, in order.</summary>
    public IReadOnlyList<Column> Columns { get; }

    /// <summary>The columns' names, in order.</summary>
    public IReadOnlyList<string> ColumnNames { get; }

    /// <summary>The number of rows.</summary>
    public int RowCount => Columns[0].Length;

    /// <summary>The column that names a panel's units, or null. See <see cref="WithPanel"/>.</summary>
    public string? UnitColumn { get; private init; }

    /// <summary>The column that holds a panel's time, or null. See <see cref="WithPanel"/>.</summary>
    public string? TimeColumn { get; private init; }

    /// <summary>What the reader of its file had to say. Every fit on the table repeats it.</summary>
    internal IReadOnlyList<InferenceWarning> Warnings { get; init; } = [];

    /// <summary>A column by name. Letter case, spaces and underscores may differ when only one column fits.</summary>
    /// <param name="name">The column's name.</param>
    public Column this[string name] => Columns[Names.Require(ColumnNames, name, "column")];

    /// <summary>Creates a table with a column for each public property of a number, Boolean, text, enum or date type.</summary>
    /// <typeparam name="T">A record, class or anonymous type.</typeparam>
    /// <param name="records">One object per row. Null properties are missing, and so is F#'s <c>None</c>.</param>
    public static Dataset FromRecords<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicProperties)] T>(
        IEnumerable<T> records
    )
        where T : notnull
    {
        ArgumentNullException.ThrowIfNull(records);
        return new Dataset(ObjectColumns.FromProperties<T>([.. records]));
    }

    /// <summary>A copy with more columns. One whose name exists takes the old one's place.</summary>
    /// <param name="columns">The columns to add or replace.</param>
    public Dataset With(params IEnumerable<Column> columns)
    {
        IReadOnlyList<Column> added = new Dataset(columns).Columns;
        return Rebuilt(Columns.Select(old => added.FirstOrDefault(column => column.Name == old.Name) ?? old).Union(added));
    }

    /// <summary>A copy with more columns, for languages such as F# that pass only arrays as a list of arguments.</summary>
    /// <param name="columns">The columns to add or replace.</param>
    [OverloadResolutionPriority(-1)]
    public Dataset With(params Column[] columns) => With(columns.AsEnumerable());

    /// <summary>A copy that holds the given rows in the given order.</summary>
    /// <param name="rows">Zero-based row numbers; they may repeat.</param>
    public Dataset SelectRows(IEnumerable<int> rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        int[] wanted = [.. rows];
        foreach (int row in wanted)
            Guard.InRange(row, 0, RowCount - 1, "A row number");
        return Rebuilt(Columns.Select(column => column.Take(wanted)));
    }

    /// <summary>A copy declared as a panel, which <c>lag()</c> and <c>lead()</c> in a formula need.</summary>
    /// <param name="unit">The column that names the unit.</param>
    /// <param name="time">The time column. See <see cref="WithTimeStep"/> for the length of a period.</param>
    public Dataset WithPanel(string unit, string time) =>
        new(Columns)
        {
            UnitColumn = this[unit].Name,
            TimeColumn = this[time].Name,
            Warnings = Warnings,
        };

    /// <summary>
    /// A copy in which a time column has periods of a given length, for lags, cutoffs in time and lengths of feedback. Without it, one
    /// period is 1 for numbers, and their own frequency for dates and for text such as <c>2000-09</c> or <c>2000Q3</c>.
    /// </summary>
    /// <param name="time">The time column.</param>
    /// <param name="step">The length of one period.</param>
    public Dataset WithTimeStep(string time, TimeStep step)
    {
        ArgumentNullException.ThrowIfNull(step);
        return With(this[time].WithStep(step));
    }

    /// <summary>The size and the column names.</summary>
    public override string ToString() => FormattableString.Invariant($"{RowCount:N0} rows of {Guard.List(ColumnNames, 30)}");

    private Dataset Rebuilt(IEnumerable<Column> columns) =>
        new(columns)
        {
            UnitColumn = UnitColumn,
            TimeColumn = TimeColumn,
            Warnings = Warnings,
        };
}
