using ClusterInference.IO;
using ClusterInference.Tests.Cli;
using ClusterInference.Tests.Reports;

namespace ClusterInference.Tests.Cases;

/// <summary>Sound files that are easily refused or misread. Most hold the same six rows of y and x.</summary>
public sealed class OrdinaryFileTests : IDisposable
{
    // Σ(x − x̄)y / Σ(x − x̄)² for x = 1, 2, 3, 4, 5, 7 and y = 1.2, 2.3, 2.9, 4.4, 5.1, 5.8.
    private const double Slope = (98.2 - 22 * 21.7 / 6) / (104 - 22 * 22 / 6.0);

    private readonly Shell shell = new();

    public void Dispose() => shell.Dispose();

    [Theory]
    [InlineData("formula-text-date.xlsx")]
    [InlineData("one-text-date.xlsx")]
    [InlineData("openpyxl-iso-datetimes.xlsx")]
    public void Dates_stored_as_text_are_dates(string file)
    {
        var dates = DataFile.Read(TestData.CasePath(file))["d"];
        dates.Kind.Should().Be(ClusterInference.Data.ColumnKind.Date);
        dates.ToText().Should().Equal(Enumerable.Range(13, 6).Select(day => $"2024-01-{day}"));
    }

    [Theory]
    [InlineData("format113.dta")]
    [InlineData("cp1251.dta")]
    [InlineData("unused-date.csv")]
    [InlineData("unused-duplicate.csv")]
    [InlineData("error-spill.xlsx")]
    [InlineData("plain.csv.gz")]
    public void The_sound_columns_serve(string file)
    {
        DataFile.Read(TestData.CasePath(file)).Fit("y ~ x")["x"].ShouldBeNear(Slope);
        shell.Json(Command(file, "y~x --coef x")).Number("estimate").ShouldBeNear(Slope);
    }

    [Fact]
    public void The_default_of_R_is_read()
    {
        var data = DataFile.Read(TestData.CasePath("foreign-default.dta"));
        data["yy"].ToNumbers().Should().Equal(1, 2, 3, 4, 5, 6);
        data["xx"].ToNumbers().Should().Equal(1, 2, 3, 4, 5, 7);
    }

    [Theory]
    [InlineData("cp1251.dta", "y~C(g)", "cp1251.dta: *'g'*Set --encoding*")]
    [InlineData("unused-date.csv", "y~x --cluster forecastdate", "unused-date.csv: *'11/6/18' on line 2*--date-order*")]
    [InlineData("unused-date.csv", "y~x --where !missing(forecastdate)", "*ambiguous*")]
    [InlineData("unused-duplicate.csv", "y~note", "*Two columns are named 'note'*")]
    [InlineData("unused-duplicate.csv", "y~no*", "*Two columns are named 'note'*")]
    [InlineData("error-spill.xlsx", "y~d", "*'#SPILL!' on row 2*spreadsheet error*")]
    [InlineData("bzip2.rda", "y~x", "*R workspace*write.csv(get(load('bzip2.rda')[1])*")]
    public void A_doubtful_column_is_refused_when_it_is_used(string file, string model, string message) =>
        shell.Refuses(Command(file, model), message);

    [Fact]
    public void The_encoding_restores_the_labels() =>
        shell.Output(Command("cp1251.dta", "y~C(g) --encoding windows-1251")).Should().Contain("C(g)[Москва]");

    [Theory]
    [InlineData("y~d", true)]
    [InlineData("y~0+x:d", true)]
    [InlineData("y~C(d)", false)]
    [InlineData("y~I(1*d)", false)]
    [InlineData("y~0+x --cluster d", false)]
    [InlineData("y~g", false)]
    public void Numbers_that_become_dummies_say_so(string formula, bool warns) =>
        shell.Output(Command("format-00.xlsx", formula)).Contains("'d' looks like numbers", StringComparison.Ordinal).Should().Be(warns);

    private static string Command(string file, string model) => $"regress \"{TestData.CasePath(file)}\" --formula {model}";
}
