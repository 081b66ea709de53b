using ClusterInference;
using ClusterInference.IO;

namespace Manual;

public class DataFilesExamples
{
    [Fact]
    public void Reading_a_file()
    {
        string path = TestData.CountiesPath;

        var data = DataFile.Read(path);
        var fit = data.Fit("turnout ~ college + homeownership + income");

        fit["college"].ShouldBeNear(0.6920047012, 1e-9);
    }

    [Fact]
    public void Options()
    {
        using var stream = new MemoryStream("region;day;sales\nEU;01/02/2024;1.234\nNA;01/03/2024;-99\n"u8.ToArray());

        var options = new DataFileOptions
        {
            DecimalMark = DecimalMark.Comma,
            DateOrder = DateOrder.DayMonthYear,
            MissingValues = ["-99"],
            TextColumns = ["region"],
        };
        var data = DataFile.ReadStream(stream, options);

        data["region"].ToText().Should().Equal("EU", "NA");
        data["day"].ToText().Should().Equal("2024-02-01", "2024-03-01");
        data["sales"].ToNumbers().Should().Equal(1234, double.NaN);
    }

    [Fact]
    public void Parquet()
    {
        string path = ClusterInference.Tests.IO.Files.Fixture("duckdb_zstd.parquet");

        var data = ParquetFile.Read(path, new DataFileOptions { Columns = ["turnout", "college", "state"] });

        data.ColumnNames.Should().Equal("turnout", "college", "state");
    }

    [Fact]
    public void Writing_CSV()
    {
        using var shell = new ClusterInference.Tests.Cli.Shell();
        string path = shell.PathOf("clusters.csv");
        var data = DataFile.Read(TestData.CountiesPath).Where("lon < -110");
        var fit = data.Fit("turnout ~ college");

        var result = fit.LearnedClusters("college", data.Geographic("lon", "lat"));
        data.With(fit.ToColumn("cluster", result.Partition)).SaveCsv(path);

        DataFile.Read(path).Fit("turnout ~ college").Im("college", "cluster").Estimate.ShouldBeNear(result.Headline.Estimate);
    }

    [Fact]
    public void Edges_and_dissimilarities()
    {
        string path = ClusterInference.Tests.IO.Files.Fixture("two_sheets.xlsx");

        var edges = DataFile.ReadEdges(path, new DataFileOptions { Sheet = "Edges" });
        var distances = DataFile.ReadDissimilarities(path, new DataFileOptions { Sheet = "Distances" });

        edges.Should().Equal(("1", "02"), ("02", "3"));
        distances.Ids.Should().Equal("a", "b");
    }

    [Fact]
    public void Data_frames_and_databases()
    {
        var frame = new Microsoft.Data.Analysis.DataFrame(new Microsoft.Data.Analysis.Int32DataFrameColumn("x", new[] { 1, 2 }));
        using var table = frame.ToTable();
        using var reader = table.CreateDataReader();

        var fromFrame = frame.ToDataset();
        var fromQuery = reader.ToDataset();

        fromFrame["x"].ToNumbers().Should().Equal(1, 2);
        fromQuery["x"].ToNumbers().Should().Equal(1, 2);
    }
}
