using ClusterInference.Data;
using ClusterInference.IO;
using ClusterInference.Results;
using ClusterInference.Tests.Cli;

namespace ClusterInference.Tests.IO;

/// <summary>Folders that Fixtures/make_parquet.py wrote, and others that are laid out here from copies of one part.</summary>
public sealed class ParquetFolderTests : IDisposable
{
    private const double Missing = double.NaN;

    // It has the columns x, dose, id, mixed, late, added and nested, in one row.
    private static readonly string Part = Files.Fixture("folders/drift/b.parquet");

    private readonly Shell shell = new();

    public void Dispose() => shell.Dispose();

    [Theory]
    [InlineData("arrow")]
    [InlineData("duckdb")]
    [InlineData("polars")]
    public void Each_writers_partitions_come_back_as_columns(string writer)
    {
        Dataset read = ParquetFile.Read(Files.Fixture($"folders/{writer}"));
        Dataset data = read.SelectRows(Enumerable.Range(0, 4).OrderBy(row => read["row"].ToNumbers()[row]));
        data.ColumnNames.Should().Equal("row", "place", "day", "dose");
        data["place"].ToText().Should().Equal("São Paulo", "a/b=c 5%+", null, "NA");
        data["day"].Kind.Should().Be(ColumnKind.Date);
        data["day"].ToText().Should().Equal("2020-01-31", "2020-02-29", "2020-01-31", null);
        data["dose"].Kind.Should().Be(ColumnKind.Number);
        data["dose"].ToNumbers().Should().Equal(0.5, -2, Missing, 10);
        (read.RowCount, read.Warnings.Count).Should().Be((4, 0));
    }

    [Fact]
    public void Parts_with_other_schemas_meet_by_name()
    {
        string path = Files.Fixture("folders/drift");
        Dataset data = ParquetFile.Read(path);
        data["x"].ToNumbers().Should().Equal(1, 2, 2.5);
        data["dose"].ToNumbers().Should().Equal(0.3, 0.7, 0.3);
        data["id"].ToText().Should().Equal("1", "2", "9007199254740993");
        data["late"].ToText().Should().Equal(null, null, "u");
        data["added"].ToNumbers().Should().Equal(Missing, Missing, 7);
        data.Warnings.Single().Message.Should().Match("Not every part has 'added'*'a.parquet' lacks*");
        Expect.Refused(() => data["mixed"], "drift: *'mixed'*numbers in 'a.parquet' but text in 'b.parquet'*TextColumns*");
        Expect.Refused(() => data["nested"], "*'b.parquet'*'nested' holds lists*");

        Dataset some = ParquetFile.Read(path, new() { Columns = ["mixed"], TextColumns = ["mixed"] });
        some["mixed"].ToText().Should().Equal("1", "2", "three");
        some.Warnings.Should().BeEmpty();
    }

    [Theory]
    [InlineData("01", "02", ColumnKind.Text, "01", "02")]
    [InlineData("1.1", "1.10", ColumnKind.Text, "1.1", "1.10")]
    [InlineData("9007199254740992", "9007199254740993", ColumnKind.Text, "9007199254740992", "9007199254740993")]
    [InlineData("1.0E7", "NULL", ColumnKind.Number, "10000000", null)]
    [InlineData("-99", "5", ColumnKind.Number, null, "5")]
    [InlineData("", "5", ColumnKind.Number, null, "5")]
    [InlineData("false", "true", ColumnKind.Number, "0", "1")]
    [InlineData("New York", "a%3Ab", ColumnKind.Text, "New York", "a:b")]
    [InlineData("2020-01-01 10%3A00%3A00", "2020-01-02 10%3A00%3A00%2B02", ColumnKind.Date, "2020-01-01 10:00:00", "2020-01-02 08:00:00")]
    [InlineData("2020-01-01 10%3A00%3A00.000000000Z", "2020-01-02", ColumnKind.Date, "2020-01-01 10:00:00", "2020-01-02")]
    public void Values_in_paths_get_a_type(string first, string second, ColumnKind kind, string? firstRead, string? secondRead)
    {
        Lay($"k={first}/p.parquet", $"k={second}/p.parquet");
        Column column = ParquetFile.Read(shell.Folder, new() { MissingValues = ["-99"], Columns = ["k"] })["k"];
        column.Kind.Should().Be(kind);
        column.ToText().Should().Equal(firstRead, secondRead);
    }

    [Fact]
    public void Markers_checksums_and_notes_are_no_parts()
    {
        Lay("_k=1/part-0.snappy.parquet", "_k=2/000000_0", "_k=2/.hidden.parquet", "_metadata", "_common_metadata");
        foreach (string name in (string[])["_SUCCESS", "._SUCCESS.crc", "_k=1/.part-0.snappy.parquet.crc", "README.txt"])
            shell.Write(name, ["crc"]);
        Dataset data = ParquetFile.Read(shell.Folder + Path.DirectorySeparatorChar);
        data["_k"].ToNumbers().Should().Equal(1, 2);
        data.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void Files_that_may_hold_rows_are_not_left_out_in_silence()
    {
        Lay("p.parquet", "_temporary/0/q.parquet");
        shell.Write("more.csv", ["x", "1"]);
        Dataset data = ParquetFile.Read(shell.Folder);
        data.RowCount.Should().Be(1);
        data.Warnings.Single().Should().Match<InferenceWarning>(warning => warning.Message.Contains("'_temporary', 'more.csv'"));
    }

    [Theory]
    [InlineData("_delta_log/0.json", "*Delta Lake*deleted*")]
    [InlineData(".hoodie/hoodie.properties", "*Hudi*")]
    [InlineData("metadata/v1.metadata.json", "*Iceberg*")]
    [InlineData("k=1/cut.parquet", "*'k=1/cut.parquet'*damaged or cut short*")]
    [InlineData("k=1/k=2/p.parquet", "*gives 'k' two values*")]
    public void A_folder_that_is_no_plain_table_is_refused(string file, string message)
    {
        Lay("p.parquet", file);
        File.WriteAllText(shell.PathOf(file), "");
        Expect.Refused(() => ParquetFile.Read(shell.Folder), message);
    }

    [Fact]
    public void No_table_or_two_are_refused()
    {
        Expect.Refused(() => ParquetFile.Read(shell.Folder), "*folder without Parquet files*");
        Lay("p.parquet");
        Expect.Refused(() => DataFile.Read(shell.Folder), "*is a folder*ParquetFile.Read*");
        File.Copy(Files.Fixture("duckdb_zstd.parquet"), shell.PathOf("q.parquet"));
        Expect.Refused(() => ParquetFile.Read(shell.Folder), "*'p.parquet' and 'q.parquet' have no column in common*");
    }

    [Fact]
    public void The_tool_does_not_overwrite_a_part()
    {
        Lay("data/p.parquet");
        shell.Refuses("regress ./data --formula x~1 --output ./data/p.parquet", "*would be overwritten*");
    }

    private void Lay(params string[] names)
    {
        foreach (string path in names.Select(shell.PathOf))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path));
            File.Copy(Part, path);
        }
    }
}
