using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using ClusterInference.Data.Formulas;
using ClusterInference.Guards;
using ClusterInference.Results;

namespace ClusterInference.Data;

/// <summary>An immutable table of named columns of equal length.</summary>
[TypeFormatterSource]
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
                throw Guard.Invalid($"Two columns are named {ColumnName.Of(column.Name)}. Rename one of them.");
            if (column.Length != RowCount)
                throw Guard.Invalid(
                    $"Column {ColumnName.Of(column.Name)} has {column.Length:N0} rows but '{Columns[0].Name}' has {RowCount:N0}. Give every column one value per row."
                );
        }

        ColumnNames = [.. Columns.Select(column => column.Name)];
    }

    /// <summary>Creates a table, for languages such as F# that pass only arrays as a list of arguments.</summary>
    /// <param name="columns">At least one column; names must differ and lengths agree.</param>
    [OverloadResolutionPriority(-1)]
    public Dataset(params Column[] columns)
        : this(columns.AsEnumerable()) { }

    /// <summary>A table like another, with other columns.</summary>
    internal Dataset(Dataset like, IEnumerable<Column> columns)
        : this(columns) =>
        (UnitColumn, TimeColumn, Warnings, UnmatchedRows, Unfiltered, NamesInFile) = (
            like.UnitColumn,
            like.TimeColumn,
            like.Warnings,
            like.UnmatchedRows,
            like.Unfiltered,
            like.NamesInFile
        );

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

    /// <summary>What reading, filtering and joining it had to say. Every fit on the table repeats it.</summary>
    public IReadOnlyList<InferenceWarning> Warnings { get; internal init; } = [];

    /// <summary>The number of rows for which the last <see cref="Join"/> found no match.</summary>
    public int UnmatchedRows { get; internal init; }

    internal Unfiltered? Unfiltered { get; init; }

    /// <summary>The file's columns, if the tool read only those that its command mentions.</summary>
    internal IReadOnlyList<string> NamesInFile { get; init; } = [];

    /// <summary>The names that a user may write, and so those that a message offers.</summary>
    internal IReadOnlyList<string> KnownNames => NamesInFile.Count == 0 ? ColumnNames : [.. NamesInFile.Union(ColumnNames)];

    internal int RowCountBeforeFilters => Unfiltered?.Table.RowCountBeforeFilters ?? RowCount;

    /// <summary>Its filters as one condition; null if it has none.</summary>
    internal string? Condition =>
        Conditions switch
        {
            [] => null,
            [string only] => only,
            var all => string.Join(" & ", all.Select(part => part.Contains('|', StringComparison.Ordinal) ? $"({part})" : part)),
        };

    private string[] Conditions => Unfiltered is { } whole ? [.. whole.Table.Conditions, whole.Condition] : [];

    /// <summary>A column by name. Letter case, spaces and underscores may differ when only one column fits.</summary>
    /// <param name="name">The column's name.</param>
    /// <exception cref="InvalidInputException">There is no such column, or its file left it open to two readings.</exception>
    public Column this[string name] => Find(name).Usable();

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
        IEnumerable<Column> all = Columns.Select(old => added.FirstOrDefault(column => column.Name == old.Name) ?? old).Union(added);
        return new Dataset(this, all) { Unfiltered = added[0].Length == RowCount ? Unfiltered?.With(added) : null };
    }

    /// <summary>A copy with more columns, for languages such as F# that pass only arrays as a list of arguments.</summary>
    /// <param name="columns">The columns to add or replace.</param>
    [OverloadResolutionPriority(-1)]
    public Dataset With(params Column[] columns) => With(columns.AsEnumerable());

    /// <summary>A copy with a column computed from the others. It takes the place of one that has the same name.</summary>
    /// <param name="name">The column's name.</param>
    /// <param name="expression">Anything that a formula takes inside <c>I()</c>, such as <c>log(price / area)</c>.</param>
    public Dataset With(string name, string expression)
    {
        ArgumentNullException.ThrowIfNull(expression);
        return ComputedColumn.Add(this, name, expression);
    }

    /// <summary>
    /// A copy with the rows in which a condition holds. As with Stata's <c>if</c>, a lag still reaches the rows that are left out. A
    /// row in which the condition is missing is left out too, and counted in <see cref="Warnings"/>.
    /// </summary>
    /// <param name="condition">Such as <c>year &gt;= 1985 &amp; state != 'Texas' &amp; !missing(wage)</c>.</param>
    /// <exception cref="InvalidInputException">The condition cannot be read, or holds in no row.</exception>
    public Dataset Where(string condition)
    {
        ArgumentNullException.ThrowIfNull(condition);
        (int[] rows, InferenceWarning[] warnings) = RowFilter.Apply(this, condition);
        int[] sourceRows = Array.ConvertAll(rows, row => RowNumber(row) - 1);
        return new Dataset(this, Columns.Select(column => column.Filtered(rows, sourceRows)))
        {
            Unfiltered = new Unfiltered(this, rows, condition.Trim()),
            Warnings = [.. Warnings.Union(warnings)],
        };
    }

    /// <summary>
    /// A copy with another table's columns, matched on keys, as Stata's <c>merge m:1</c> does. Every row stays, in its order. One
    /// without a match gets missing values, and is counted in <see cref="UnmatchedRows"/> and <see cref="Warnings"/>. Labelled codes
    /// are matched by their labels if the two tables number those differently.
    /// </summary>
    /// <param name="other">A table with at most one row for each value of the keys.</param>
    /// <param name="keys">Columns that both tables have.</param>
    /// <exception cref="InvalidInputException">The other table repeats a key, both have another column, or no row matches.</exception>
    public Dataset Join(Dataset other, params string[] keys)
    {
        ArgumentNullException.ThrowIfNull(other);
        ArgumentNullException.ThrowIfNull(keys);
        return new TableJoin(this, other, keys).Onto(this);
    }

    /// <summary>A copy with only some columns, in the given order. It is still a panel if its unit and time are among them.</summary>
    /// <param name="names">Their names.</param>
    public Dataset SelectColumns(params string[] names)
    {
        ArgumentNullException.ThrowIfNull(names);
        Column[] kept = [.. names.Select(Find)];
        bool isPanel = kept.Any(column => column.Name == UnitColumn) && kept.Any(column => column.Name == TimeColumn);
        return new Dataset(this, kept)
        {
            UnitColumn = isPanel ? UnitColumn : null,
            TimeColumn = isPanel ? TimeColumn : null,
            Unfiltered = Unfiltered?.Changed(table => table.SelectColumns(names)),
        };
    }

    /// <summary>A copy in which one column has another name.</summary>
    /// <param name="name">Its name now.</param>
    /// <param name="newName">A name that no other column has.</param>
    public Dataset Rename(string name, string newName)
    {
        Column old = Find(name);
        return new Dataset(this, Columns.Select(column => column == old ? old.Named(newName) : column))
        {
            UnitColumn = UnitColumn == old.Name ? newName : UnitColumn,
            TimeColumn = TimeColumn == old.Name ? newName : TimeColumn,
            Unfiltered = Unfiltered?.Changed(table => table.Rename(name, newName)),
        };
    }

    /// <summary>A copy that holds the given rows in the given order. Unlike after <see cref="Where"/>, a lag reads only these.</summary>
    /// <param name="rows">Zero-based row numbers; they may repeat.</param>
    public Dataset SelectRows(IEnumerable<int> rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        int[] wanted = [.. rows];
        foreach (int row in wanted)
            Guard.InRange(row, 0, RowCount - 1, "A row number");
        return new Dataset(this, Columns.Select(column => column.Take(wanted))) { Unfiltered = null };
    }

    /// <summary>A copy declared as a panel, which <c>lag()</c> and <c>lead()</c> in a formula need.</summary>
    /// <param name="unit">The column that names the unit.</param>
    /// <param name="time">The time column. See <see cref="WithTimeStep"/> for the length of a period.</param>
    public Dataset WithPanel(string unit, string time) =>
        new(this, Columns)
        {
            UnitColumn = this[unit].Name,
            TimeColumn = this[time].Name,
            Unfiltered = Unfiltered?.Changed(table => table.WithPanel(unit, time)),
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
        Column old = this[time];
        return new Dataset(this, Columns.Select(column => column == old ? old.WithStep(step) : column))
        {
            Unfiltered = Unfiltered?.Changed(table => table.WithTimeStep(time, step)),
        };
    }

    /// <summary>The size and the column names.</summary>
    public override string ToString() => FormattableString.Invariant($"{RowCount:N0} rows of {Guard.List(ColumnNames, 30)}");

    /// <summary>A row as a message counts it: from 1, and before any filter.</summary>
    internal int RowNumber(int row) => Unfiltered is { } whole ? whole.Table.RowNumber(whole.Rows[row]) : row + 1;

    private Column Find(string name)
    {
        IReadOnlyList<string> known = KnownNames;
        string exact = known[Names.Require(known, name, "column")];
        return Columns.First(column => column.Name == exact);
    }
}
