using System.Text.Json;
using ClusterInference.Data;
using ClusterInference.Tests.Cli;
using ClusterInference.Tests.Reports;

namespace ClusterInference.Tests.Cases;

/// <summary>A column that the command line adds serves every flag as a column of the file does.</summary>
public sealed class ComputedPanelTests : IDisposable
{
    private const string Period = "--column period=12*year+month";

    private static readonly string Months = $"regress \"{TestData.CasePath("year_month.csv")}\" --cluster id";
    private readonly Shell shell = new();

    public void Dispose() => shell.Dispose();

    [Theory]
    [InlineData($"{Period} --unit id --time period --formula y~lag(x)|id")]
    [InlineData($"{Period} --column before=lag(x) --unit id --time period --formula y~before|id")]
    [InlineData($"--column before=lag(x) --column same=before {Period} --unit id --time period --formula y~same|id")]
    [InlineData("--column m=12*year --column period=m+month --column firm=id+7 --unit Firm --time period --formula y~lag(x)|id")]
    [InlineData("--column code=100*year+month --column before=lag(x) --unit id --time code --time-step month --formula y~before|id")]
    [InlineData("--column year=100*year+month --unit id --time year --time-step month --formula y~lag(x)|id")]
    [InlineData("--column Year=12*year+month --unit id --time Year --formula y~lag(x)|id")]
    [InlineData($"--column before=lag(x) --column x=0 {Period} --unit id --time period --formula y~before|id")]
    public void The_unit_and_time_may_be_new_columns(string flags)
    {
        JsonElement test = shell.Json($"{Months} {flags}").List("results")[0].List("tests")[0];
        test.Number("estimate").ShouldBeNear(0.414625, 2e-6);
        test.Number("standardError").ShouldBeNear(0.0516956, 2e-6);
    }

    [Theory]
    [InlineData("regress {0} --coef x --vcov conley --xy E,north --cutoff 3 --time-cutoff 1")]
    [InlineData("test {0} --coef x --cluster G --method wild --draws 99")]
    [InlineData("diagnose {0} --coef x --cluster G")]
    [InlineData("scpc {0} --coef x --xy E,north")]
    [InlineData("learn {0} --coef x --xy E,north --draws 200 --max-clusters 5")]
    [InlineData("table {0} --cluster G")]
    [InlineData("internal-iv {0} --coef x --cluster G --exclusion weak --within-unit")]
    [Trait("Speed", "Slow")]
    public void Every_command_reads_them_as_if_they_were_in_the_file(string command)
    {
        const string Model = "--formula y~x+lag(w) --unit U --time T --time-step 5 --weights W";
        Dataset parts = Synthetic.DynamicPanel(1, 40, 5).SelectColumns("id", "t", "y", "x", "w").Rename("t", "wave");
        parts = parts.Set("north", row => row("id") * 7 % 11);
        (string Name, string Expression)[] added = [("U", "id+1"), ("T", "5*wave"), ("G", "floor(id/2)"), ("E", "id/4"), ("W", "1+wave")];
        shell.Write("parts.csv", parts);
        shell.Write("whole.csv", added.Aggregate(parts, (table, column) => table.With(column.Name, column.Expression)));
        string columns = string.Join(' ', added.Select(column => $"--column {column.Name}={column.Expression}"));
        shell
            .Output(command.Replace("{0}", $"./parts.csv {columns} {Model}"))
            .Should()
            .Be(shell.Output(command.Replace("{0}", $"./whole.csv {Model}")));
    }

    [Fact]
    public void A_time_that_needs_a_lag_or_does_not_exist_is_refused()
    {
        shell.Refuses(
            $"{Months} --column a=lag(month) --column t=a+1 --unit id --time t --formula y~x",
            "'t' is the panel's*cannot use lag()*"
        );
        shell.Refuses($"{Months} {Period} --unit id --time perid --formula y~x", "There is no column 'perid'*'period'*");
    }
}
