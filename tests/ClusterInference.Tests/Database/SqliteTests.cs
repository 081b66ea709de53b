using ClusterInference.Data;
using ClusterInference.Database;
using ClusterInference.Estimation;
using Microsoft.Data.Sqlite;

namespace ClusterInference.Tests.Database;

/// <summary>In SQLite any column can hold any value. What it shares with the other engines is tested with theirs.</summary>
public sealed class SqliteTests : IDisposable
{
    private readonly Engine engine = new(Engine.Sqlite);

    public void Dispose() => engine.Dispose();

    [Theory]
    [InlineData("REAL", "COS(3 * i)", "''", "'NA'")]
    [InlineData("INTEGER", "i % 13", "' '", "'.'")]
    [InlineData("DECIMAL(9, 2)", "i % 13 / 4.0", "'#N/A'", "'NaN'")]
    [InlineData("", "CASE WHEN i % 2 = 0 THEN i % 13 ELSE COS(i) END", "NULL", "' NA '")]
    [Trait("Speed", "Slow")]
    public void Blanks_and_words_for_missing_among_numbers_are_dropped_and_counted(string type, string number, string blank, string word)
    {
        SqlTable table = Table(type, $"CASE WHEN i % 10 = 0 THEN {blank} WHEN i % 10 = 1 THEN {word} ELSE {number} END");
        Dataset clean = engine.Read(engine.Connection.SqlQuery("SELECT g, y, x, k, CASE WHEN i % 10 > 1 THEN v END AS v FROM t"));
        RegressionFit fit = table.FitClustered("y ~ x + v + k", "g");
        fit.DroppedRows.Should().Be(120);
        fit.ShouldEqualTheFitOnRows(clean.Fit("y ~ x + v + k"), "v", "g");
        foreach (string formula in new[] { "v ~ x", "y ~ missing(v) + x", "y ~ I(v > 0) + x" })
            table.FitClustered(formula, "g").ShouldHaveTheEstimatesOf(clean.Fit(formula), "g");
        Expect.Refused(() => table.FitClustered("y ~ x", "v"), "The cluster column 'v' is missing in 120 of the rows*");
    }

    [Theory]
    [InlineData("REAL", "'12 kg'", "Column 'v' holds numbers, but also the text '12 kg'*")]
    [InlineData("INTEGER", "'1,5'", "Column 'v' holds numbers, but also the text '1,5'*")]
    [InlineData("REAL", "x'00ff'", "Column 'v' holds a BLOB in 1 of the rows*")]
    public void Any_other_value_among_numbers_is_refused_by_name_if_the_column_is_used(string type, string stray, string message)
    {
        SqlTable table = Table(type, $"CASE WHEN i = 599 THEN {stray} ELSE i % 7 END");
        Expect.Refused(() => table.FitClustered("y ~ v", "g"), message);
        Expect.Refused(() => table.FitClustered("y ~ x", "v"), message);
        Expect.Refused(() => table.FitClustered("y ~ x", "g", "v"), message);
        table.FitClustered("y ~ x", "g").Observations.Should().Be(600);
    }

    [Fact]
    public void The_remedy_for_numbers_stored_as_text_makes_no_zeros()
    {
        SqlTable table = Table("TEXT", "CASE WHEN i % 10 = 0 THEN '' WHEN i % 10 = 1 THEN 'NA' ELSE i / 8.0 END");
        const string Remedy = "CASE WHEN CAST(\"v\" AS REAL) = \"v\" THEN CAST(\"v\" AS REAL) END";
        foreach (string formula in new[] { "y ~ v", "y ~ log(v)", "v ~ x" })
            Expect.Refused(() => table.FitClustered(formula, "g"), $"'v' *stores it as text*{Remedy}*");
        Dataset clean = engine.Read(engine.Connection.SqlQuery("SELECT g, y, CASE WHEN i % 10 > 1 THEN i / 8.0 END AS v FROM t"));
        engine
            .Connection.SqlQuery($"SELECT g, y, {Remedy} AS v FROM t")
            .FitClustered("y ~ v", "g")
            .ShouldHaveTheEstimatesOf(clean.Fit("y ~ v"), "g");
    }

    [Theory]
    [InlineData("TEXT COLLATE NOCASE", "substr('aAbB', 1 + i % 7 % 4, 1)", "y ~ x + v + I(v == 'a'):x")]
    [InlineData("TEXT COLLATE RTRIM", "substr('a  ', 1, 1 + i % 3)", "y ~ x + inlist(v, 'a', 'b')")]
    [InlineData("BOOLEAN", "i % 3 = 0", "y ~ x + I(!v)")]
    [InlineData("NUMERIC", "i % 7 / 2.0", "y ~ x + C(v, ref = 1)")]
    [InlineData("INTEGER", "4000000000000000 + 1000000000000 * (i % 7)", "y ~ x + v")]
    public void Declared_types_and_collations_change_nothing(string type, string value, string formula)
    {
        SqlTable table = Table(type, value);
        Dataset rows = engine.Read(table);
        table.FitClustered(formula, "g").ShouldHaveTheEstimatesOf(rows.Fit(formula), "g");
        table.FitClustered("y ~ x", "v").ShouldHaveTheEstimatesOf(rows.Fit("y ~ x"), "v");
    }

    [Fact]
    public void A_column_declared_as_dates_is_read_as_dates_in_any_ISO_spelling()
    {
        string[] spellings =
        [
            "2020-03-01",
            "2020-03-01T02:00:00+02:00",
            "2020-02-29 23:59:59.9999",
            "2020-03-01 00:00:00.0001Z",
            "1969-12-31 06:00",
            "",
            "NA",
        ];
        var march = new DateTime(2020, 3, 1);
        DateTime?[] meant = [march, march, march.AddTicks(-1_000), march.AddTicks(1_000), new DateTime(1969, 12, 31, 6, 0, 0), null, null];
        SqlTable table = Table("DATETIME", $"CASE i % 7 {string.Concat(spellings.Select((text, at) => $"WHEN {at} THEN '{text}' "))}END");
        Dataset rows = engine.Read(table).With(Column.Dates("v", Enumerable.Range(0, 600).Select(i => meant[i % 7])));
        foreach (string formula in new[] { "y ~ x + v", "y ~ I(v == '2020-03-01') + I(v > '2020-03-01')" })
            table.FitClustered(formula, "g").ShouldHaveTheEstimatesOf(rows.Fit(formula), "g");

        Engine.Run(engine.Connection, "UPDATE t SET v = '2021-02-30' WHERE i = 5");
        Expect.Refused(() => table.FitClustered("y ~ v", "g"), "Column 'v' holds dates, but also '2021-02-30'*");
    }

    [Fact]
    public void A_sum_that_overflows_is_refused_though_SQLite_makes_it_NULL()
    {
        SqlTable table = Table("REAL", "1e200 * COS(i)");
        foreach (string formula in new[] { "y ~ v", "y ~ x:I(v * v)" })
            Expect.Refused(() => table.FitClustered(formula, "g"), "*too large to compute with*");
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void The_wait_for_a_locked_file_ends_with_the_timeout()
    {
        string path = Path.GetTempFileName();
        try
        {
            using SqliteConnection writer = new($"Data Source={path};Pooling=False"),
                reader = new(writer.ConnectionString);
            writer.Open();
            Engine.Run(writer, "CREATE TABLE t (g, y, x); BEGIN EXCLUSIVE");
            (reader.SqlTable("t") with { Timeout = TimeSpan.FromSeconds(0.3) })
                .Invoking(table => table.FitClustered("y ~ x", "g"))
                .Should()
                .Throw<QueryFailedException>()
                .WithMessage("*Timeout of 0.3 s*");
        }
        finally
        {
            File.Delete(path);
        }
    }

    private SqlTable Table(string type, string value)
    {
        Engine.Run(
            engine.Connection,
            $"""
            CREATE TABLE t (i INTEGER, g INTEGER, y REAL, x REAL, k TEXT, v {type});
            INSERT INTO t SELECT i, i / 30, SIN(i) + COS(i * i), SIN(i), substr('pqr', 1 + i % 11 % 3, 1), {value} FROM {Engine.Series(600)}
            """
        );
        return engine.Connection.SqlTable("t");
    }
}
