using ClusterInference.Data;
using ClusterInference.IO;
using ClusterInference.Tests.Cli;
using ClusterInference.Tests.Reports;
using CsCheck;

namespace ClusterInference.Tests.IO;

public sealed class CsvWritingTests : IDisposable
{
    private readonly Shell shell = new();

    public void Dispose() => shell.Dispose();

    [Fact]
    public void Text_stays_text()
    {
        var data = new Dataset(
            Column.Text("=name", ["=1+1", "@cmd", "a, \"b\"\nc", "007", "-5", null]),
            Column.Numbers("x", [-1.5, double.NaN, double.PositiveInfinity, 1.234, 1e-7, double.NaN]),
            Column.Dates("day", [new DateTime(2024, 2, 1), new DateTime(1959, 12, 31, 6, 0, 1, 250), null, null, null, null])
        );
        Csv(data)
            .Should()
            .Be(
                "\"'=name\",\"x\",\"day\"\n\"'=1+1\",-1.5,2024-02-01\n\"'@cmd\",,1959-12-31 06:00:01.25\n\"a, \"\"b\"\"\nc\",Inf,\n\"007\",1.234,\n\"-5\",1E-07,\nNA,NA,NA\n"
            );
    }

    [Fact]
    public void A_table_comes_back_as_it_was() =>
        Expect.ForAll(
            Gen.Select(Gen.Double, Gen.OneOfConst("NA", "EU", "Doña; Ana", "a\"b", null), Gen.Int[-20_000, 30_000]).Array[5, 60],
            rows =>
            {
                var data = new Dataset(
                    Column.Numbers("x", rows.Select(row => row.Item1)),
                    Column.Text("word", rows.Select(row => row.Item2)),
                    Column.Text("id", rows.Select((_, at) => $"{at:D5}")),
                    Column.Dates("day", rows.Select(row => (DateTime?)DateTime.UnixEpoch.AddDays(row.Item3)))
                );
                Dataset back = Files.Read(Csv(data));
                back.Columns.Select(column => (column.Kind, column.ToText()))
                    .Should()
                    .BeEquivalentTo(data.Columns.Select(column => (column.Kind, column.ToText())), how => how.WithStrictOrdering());
            },
            30
        );

    [Fact]
    public void A_refusal_leaves_the_old_file()
    {
        string path = shell.PathOf("old.csv");
        File.WriteAllText(path, "old");
        Dataset doubtful = DataFile.Read(TestData.CasePath("unused-duplicate.csv"));
        doubtful
            .Invoking(data => data.SaveCsv(path))
            .Should()
            .Throw<InvalidInputException>()
            .WithMessage("*Two columns*leave the column out*");
        doubtful
            .Invoking(data => data.SaveCsv(shell.PathOf("new.xlsx")))
            .Should()
            .Throw<InvalidInputException>()
            .WithMessage("*End it in .csv*");
        Directory.GetFiles(shell.Folder).Select(File.ReadAllText).Should().Equal("old");
    }

    [Fact]
    public void Saved_clusters_give_the_same_estimate_again()
    {
        shell.Write("in.csv", File.ReadLines(TestData.CountiesPath).Where((_, line) => line % 10 == 0));
        const string Model = "--formula turnout~college --coef college --column spare=1";
        string learn = $"learn ./in.csv {Model} --where lat<47 --lonlat lon,lat --draws 200 --restarts 2 --save-clusters";
        double? estimate = shell.Json($"{learn} ./out.csv").Number("estimate");
        shell.Json($"test ./out.csv {Model} --method im --cluster learned_cluster").Number("estimate").ShouldBeNear(estimate);
        DataFile.Read(shell.PathOf("out.csv")).ColumnNames.Should().Contain(["fips", "income"]);
        shell.Refuses($"{learn} ./a.dta", "*End it in .csv*");
        shell.Refuses(
            $"learn \"{TestData.CasePath("unused-date.csv")}\" --formula y~x --coef x --xy x,y --save-clusters ./a.csv",
            "--save-clusters writes every column*--date-order*"
        );
        shell.Refuses($"{learn} ./in.csv", "*would be overwritten*");
        shell.Refuses($"{learn} ./a.csv --output ./a.csv", "--output and --save-clusters both name*");
        shell.Refuses("learn ./in.csv --formula turnout~college --lonlat lon,lat --save-clusters ./a.csv", "--save-clusters needs --coef*");
    }

    [Fact]
    public void A_dropped_row_has_no_cluster()
    {
        var data = new Dataset(Column.Numbers("y", [1, double.NaN, 2, 5, 3]), Column.Numbers("x", [1, 2, 3, 4, 9]));
        data.Fit("y ~ x").ToColumn("c", Partition.FromLabels(["a", "a", "b", "b"])).ToText().Should().Equal("a", null, "a", "b", "b");
    }

    private static string Csv(Dataset data)
    {
        using var writer = new StringWriter();
        data.WriteCsv(writer);
        return writer.ToString();
    }
}
