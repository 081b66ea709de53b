using System.Text.Json;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Reports;
using ClusterInference.Tests.Reports;
using ClusterInference.Variance;

namespace ClusterInference.Tests.Cli;

public sealed class FilterAndTableTests : IDisposable
{
    private static readonly string Panel = TestData.CasePath("panel.csv");
    private readonly Shell shell = new();

    public void Dispose() => shell.Dispose();

    [Fact]
    public void Filters_apply_after_lags_and_new_columns()
    {
        JsonElement json = shell.Json(
            $"regress {Panel} --formula y~lag(u) --coef lag(u,1) --column u=x --unit state --time year --cluster state --where 'year > 2002' --where 'reg != \"Q\" | state > 0'"
        );
        json.Number("standardError").ShouldBeNear(0.1450503598806);
        json.List("results")[0].Text("where").Should().Be("year > 2002 & (reg != \"Q\" | state > 0)");
    }

    [Fact]
    public void An_error_gives_the_flag_that_drops_the_rows() =>
        shell.Refuses($"regress {Panel} --formula y~x --cluster relna", "*with --where '!missing(relna)'.*");

    [Fact]
    public void Combinations_joint_tests_and_functions_are_the_librarys()
    {
        const string Formula = "y ~ C(rel, ref = -1) | state + year";
        CoefficientTable tests = TestData.Case("panel.csv").Fit(Formula).Cr1("state");
        string command = $"regress {Panel} --formula '{Formula}' --cluster state";
        JsonElement json = shell.Json(command + " --coef 'mean(C(rel)[0:3])' --joint 'C(rel)[-*]'");
        json.ShouldDescribe(tests.Test("mean(C(rel)[0:3])"));
        json.List("results")[1]
            .List("fTests")[0]
            .Number("statistic")
            .ShouldBeNear(tests.TestJointly("C(rel)[-4]", "C(rel)[-3]", "C(rel)[-2]").Statistic);
        shell.Json(command + " --delta 'exp(C(rel)[0])'").Number("estimate").ShouldBeNear(Math.Exp(1.119766666667));
        shell.Refuses(command + " --coef 'exp(C(rel)[0])'", "*--delta*");
        shell
            .Json($"regress {TestData.CountiesPath} --formula 'turnout ~ homeownership | college ~ income + lat' --cluster state --overid")
            .List("results")[1]
            .Number("statistic")
            .ShouldBeNear(13.892442173037);
    }

    [Fact]
    public void Rows_in_files_and_in_JSON_are_the_data_files_under_a_filter()
    {
        JsonElement[] clusters = shell
            .Json($"learn {Panel} --formula y~x --coef x --lonlat lon,lat --time year --where 'state > 2'")
            .List("results")[0]
            .List("clusterOfRow");
        clusters.Select(cluster => cluster.Number() is null).Should().Equal(Enumerable.Range(0, 160).Select(row => row < 16));

        shell.Write("pairs.csv", ["from,to", .. Enumerable.Range(1, 160).Where(row => row % 8 != 1).Select(row => $"{row},{row - 1}")]);
        string command = $"internal-iv {Panel} --formula y~x|state --coef x --cluster state --where 'state > 2 & year > 2000' --exclusion ";
        shell
            .Json(command + $"pairs --pairs {shell.PathOf("pairs.csv")}")
            .Number("estimate")
            .ShouldBeNear(shell.Json(command + "feedback --time year --periods 1").Number("estimate"));
    }

    [Fact]
    public void The_table_is_the_librarys()
    {
        Dataset data = TestData.Case("panel.csv");
        (RegressionFit first, RegressionFit second) = (data.Fit("y ~ w"), data.Fit("y ~ x + w | year"));
        JournalTable table = new JournalTable("T")
            .Add(first.Cr1("state"))
            .Add(second.Cr1("state"))
            .Below(second.LearnedClusters("x", data.Geographic("lon", "lat").WithTime("year")));
        shell
            .Output(
                $"table {Panel} --formula 'y ~ w' --formula 'y ~ x + w | year' --cluster state --title T --keep x,w --rename 'x=Price, real' --stars --digits 2 --learned x --lonlat lon,lat --time year --format latex"
            )
            .Should()
            .StartWith(table.Keep("x", "w").Rename("x", "Price, real").Stars().Digits(2).Render(ReportFormat.Latex).Split("Warning:")[0]);
        shell.Refuses($"regress {Panel} --formula y~x --formula y~w", "*more than once*");
    }
}
