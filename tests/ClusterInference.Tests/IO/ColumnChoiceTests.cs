using ClusterInference.Data;
using ClusterInference.IO;
using ClusterInference.Tests.Cli;
using ClusterInference.Tests.Reports;

namespace ClusterInference.Tests.IO;

public sealed class ColumnChoiceTests : IDisposable
{
    private readonly Shell shell = new();

    public void Dispose() => shell.Dispose();

    [Theory]
    [InlineData("haven_118.dta")]
    [InlineData("pandas.xlsx")]
    [InlineData("duckdb_zstd.parquet")]
    public void Only_the_named_columns_are_read(string name)
    {
        string[] wanted = ["state", "fips", "income", "homeownership", "college", "turnout"];
        Dataset data = ParquetFile.Read(Files.Fixture(name), new() { Columns = [.. wanted, "State"], TextColumns = ["lon"] });
        data.ColumnNames.Should().Equal(wanted);
        data.ShouldHoldTheCountySample();
        Expect.Refused(() => ParquetFile.Read(Files.Fixture(name), new() { Columns = ["vote"] }), "*no column 'vote'*'lon'*");
    }

    [Fact]
    public void The_other_columns_still_settle_the_marks_and_the_layout()
    {
        DataFileOptions onlyA = new() { Columns = ["a"] };
        Files.Read("a;b\n1.234;0,5\n2.000;1,25\n", onlyA)["a"].ToNumbers().Should().Equal(1_234, 2_000);
        Expect.Refused(() => Files.Read("b,a\nx,1\ny,2\nTotal,3\n", onlyA), "*summarise*");
    }

    [Fact]
    public void A_doubtful_column_stays_refused_through_filters_joins_and_new_names()
    {
        Dataset data = Files.Read("k,d\n1,1/2/2024\n2,3/4/2024\n"),
            keys = Files.Read("k\n1\n2\n");
        foreach (
            Dataset table in new[]
            {
                data.Where("k > 1"),
                keys.Join(data, "k"),
                data.SelectColumns("d"),
                data.Rename("d", "D"),
                data.SelectRows([1]),
            }
        )
        {
            Expect.Refused(() => table["d"], "*ambiguous*");
            Expect.Refused(table.Columns[^1].ToText, "*ambiguous*");
            Expect.Refused(table.Columns[^1].ToNumbers, "*ambiguous*");
        }
    }

    [Theory]
    [InlineData("--formula \"`my y` ~ pre_*\" --cluster \"the group\" --weights W")]
    [InlineData("--formula \"MY_Y ~ pre_1 + z\" --column z=pre_2 --cluster the_group --weights w --where \"label != '`' & `my y` > -9\"")]
    public void The_tool_finds_every_column_that_its_flags_name(string flags)
    {
        var random = new Random(1);
        Column Draw(string name) => Column.Numbers(name, Enumerable.Range(0, 40).Select(_ => random.NextDouble()));
        var data = new Dataset(
            Draw("my y"),
            Draw("pre_1"),
            Draw("pre_2"),
            Draw("w"),
            Draw("spare"),
            Column.Numbers("the group", Enumerable.Range(0, 40).Select(row => row % 8)),
            Column.Text("label", Enumerable.Repeat("a", 40))
        );
        data.SaveCsv(shell.PathOf("data.csv"));
        double expected = data.Fit("`my y` ~ pre_1 + pre_2", weights: "w").Cr1("the group")["pre_1"].PValue;
        shell.Json($"regress ./data.csv --coef pre_1 {flags}").Number("pValue").ShouldBeNear(expected);
        shell.Refuses("regress ./data.csv --formula a~b", "There is no column 'a'. Use one of 'my y', 'pre_1', 'pre_2', 'w', 'spare'*");
    }

    [Fact]
    public void The_tool_reads_standard_input()
    {
        const string Command = "regress - --formula turnout~college+homeownership+income --coef college";
        shell.Refuses(Command, "*nothing is piped in*");
        shell.Input = new MemoryStream(ArchiveTests.Gzip(File.ReadAllBytes(Files.Fixture("duckdb_zstd.parquet"))));
        shell.Json(Command).Number("estimate").ShouldBeNear(0.7266228863630);
        shell.Refuses(Command, "The file is empty*");
    }
}
