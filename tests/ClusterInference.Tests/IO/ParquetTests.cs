using ClusterInference.Data;
using ClusterInference.IO;

namespace ClusterInference.Tests.IO;

/// <summary>DuckDB wrote the files, and the expected values are those of Fixtures/make_parquet.sql.</summary>
public sealed class ParquetTests
{
    private const double Missing = double.NaN;

    private static readonly string Types = Files.Fixture("duckdb_types.parquet");

    [Theory]
    [InlineData("snappy")]
    [InlineData("zstd")]
    [InlineData("v2")]
    public void Each_compression_is_read(string form) =>
        ParquetFile.Read(Files.Fixture($"duckdb_{form}.parquet")).ShouldHoldTheCountySample();

    [Theory]
    [InlineData("flag", 1, 0)]
    [InlineData("tiny", -128, 5)]
    [InlineData("small", -300, 6)]
    [InlineData("byte", 255, 7)]
    [InlineData("unsigned", 4e9, 8)]
    [InlineData("single", 0.1f, -2.5)]
    [InlineData("money", -12.34, 0.07)]
    [InlineData("middle", -12.34, 0.07)]
    [InlineData("wide", -12.34, 0.07)]
    public void Numbers_keep_their_values(string name, double first, double last) =>
        ParquetFile.Read(Types)[name].ToNumbers().Should().Equal(first, Missing, last);

    [Theory]
    [InlineData("id", ColumnKind.Text, "9007199254740993", "9007199254740992")]
    [InlineData("huge", ColumnKind.Text, "18446744073709551615", "1")]
    [InlineData("word", ColumnKind.Text, "Doña Ana", "NA")]
    [InlineData("bytes", ColumnKind.Text, "Doña Ana", "NA")]
    [InlineData("uuid", ColumnKind.Text, "00112233-4455-6677-8899-aabbccddeeff", null)]
    [InlineData("day", ColumnKind.Date, "1959-12-31", "2024-02-29")]
    [InlineData("moment", ColumnKind.Date, "2024-02-29 13:45:11", "1969-12-31 23:00:00")]
    [InlineData("millis", ColumnKind.Date, "2024-02-29 13:45:11", "1969-12-31 23:00:00")]
    [InlineData("nanos", ColumnKind.Date, "2024-02-29 13:45:11", "1969-12-31 23:00:00")]
    [InlineData("zoned", ColumnKind.Date, "2024-02-29 11:45:11", "1969-12-31 21:00:00")]
    public void Ids_text_and_dates_keep_theirs(string name, ColumnKind kind, string first, string? last)
    {
        Column column = ParquetFile.Read(Types)[name];
        column.Kind.Should().Be(kind);
        column.ToText().Should().Equal(first, null, last);
    }

    [Theory]
    [InlineData("list")]
    [InlineData("record")]
    [InlineData("clock")]
    [InlineData("span")]
    public void Another_type_is_refused_when_it_is_used(string name)
    {
        Dataset data = ParquetFile.Read(Types);
        Expect.Refused(() => data[name], $"*'{name}' holds lists, records*");
    }

    [Fact]
    public void Wide_deltas_and_long_decimals_are_read()
    {
        Dataset data = ParquetFile.Read(Files.Fixture("duckdb_delta.parquet"));
        data["plain"].ToNumbers().Should().Equal(Enumerable.Range(0, 300).Select(row => (double)row));
        data["vast"].ToNumbers().Take(2).Should().Equal(0.5, 1e16);
        data["spread"].ToNumbers().Should().Equal(Enumerable.Range(0, 300).Select(row => row * 1103515245L % 2400000000 - 1.2e9));
        data["day"].ToText().Take(2).Should().Equal("2000-01-01", "2000-01-02");
        data["fine"].ToNumbers().Should().OnlyContain(value => value == 0.1);
    }

    [Fact]
    public void Row_groups_and_their_gaps_join_up()
    {
        Dataset data = ParquetFile.Read(Files.Fixture("duckdb_groups.parquet"));
        int[] rows = [.. Enumerable.Range(0, 5_000)];
        data["rest"].ToNumbers().Should().Equal(rows.Select(row => row % 7.0));
        data["gaps"].ToNumbers().Should().Equal(rows.Select(row => row % 5 > 0 ? row : Missing));
        data["word"].ToText().Should().Equal(rows.Select(row => row % 3 > 0 ? $"g{row % 4}" : null));
    }

    [Fact]
    public void The_options_apply()
    {
        Dataset data = ParquetFile.Read(
            Types,
            new()
            {
                MissingValues = ["-300", "NA", "0.1"],
                TextColumns = ["tiny"],
                Sheet = "Data",
            }
        );
        data["small"].ToNumbers().Should().Equal(Missing, Missing, 6);
        data["single"].IsMissing(0).Should().BeTrue();
        data["word"].ToText().Should().Equal("Doña Ana", null, null);
        data["tiny"].Kind.Should().Be(ColumnKind.Text);
        data.Warnings.Single().Message.Should().Match("Sheet had no effect*Parquet*");
        Expect.Refused(data["digits"].ToNumbers, "*stored as text*");
    }
}
