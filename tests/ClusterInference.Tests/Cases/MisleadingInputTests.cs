using System.Text.Json;
using ClusterInference.Tests.Cli;
using ClusterInference.Tests.Reports;

namespace ClusterInference.Tests.Cases;

/// <summary>Commands that can give a plausible wrong number, each with its right value or its warning. The inputs are synthetic.</summary>
public sealed class MisleadingInputTests : IDisposable
{
    private const string Lagged = "regress panel.csv --formula y~lag(x) --coef lag(x) --unit state --time";
    private const string Spatial = "regress swapped.csv --formula y~x --coef x --vcov conley --lonlat";
    private const string Yearly = "--formula y~x --coef x --vcov conley --xy px,py --cutoff 5 --time date --time-cutoff 9";

    private readonly Shell shell = new();

    public void Dispose() => shell.Dispose();

    [Theory]
    [InlineData(
        "regress one_treated.csv --formula y~D|id+year --cluster id,year",
        "dominantCluster",
        "'D' rests on about 1.0 of the 60 clusters*"
    )]
    [InlineData(
        "regress one_treated.csv --formula y~D|id+year --vcov conley --lonlat lon,lat --cutoff 100",
        "dominantCluster",
        "'D' rests on about 1.0*"
    )]
    [InlineData(
        "regress panel.csv --formula y~x|state|e~z3 --cluster state,year",
        "weakIdentification",
        "*first-stage F is 4.921 for 'e'*"
    )]
    [InlineData(
        "regress two_endogenous.csv --formula y~1|e1+e2~z1+z2 --cluster g",
        "weakIdentification",
        "*Sanderson-Windmeijer*'e1'*'e2'*"
    )]
    [InlineData("regress endogenous_interaction.csv --formula y~f+e:f|e~z --cluster g", "notExogenous", "*'e:f'*y ~ f | e + e:f ~ z + z:f")]
    [InlineData(
        "regress endogenous_interaction.csv --formula y~f+I(e^2)|e~z --cluster g",
        "notExogenous",
        "*y ~ f | e + I(e^2) ~ z + I(z^2)"
    )]
    [InlineData(Lagged + " yq", "timeStep", "*usually 0.25 periods apart*reaches 4 such steps*--time-step*")]
    [InlineData(Lagged + " ym", "timeStep", "'ym' looks like dates*--time-step month*")]
    [InlineData(Spatial + " lat,lon --cutoff 200", "swappedCoordinates", "'lat' is used as the longitude*")]
    [InlineData(Spatial + " lon,lat --cutoff 0.2", "shortCutoff", "*0.2 reaches almost nobody*km*")]
    [InlineData("regress panel.csv --formula y~x+z-z3", "misreadTerm", "*'z3', which was never in the model*")]
    [InlineData("regress nbsp.csv --formula y~x --cluster g", "similarIds", "*'Old Town' and 'Old\u00A0Town'*U+00A0*")]
    [InlineData("regress nfd.csv --formula y~x --cluster g", "similarIds", "*'Bogota\u0301' and 'Bogot\u00E1'*")]
    [InlineData("regress case.csv --formula y~x --cluster g", "similarIds", "*'old town' and 'Old Town'*")]
    [InlineData(
        "regress panel.csv --formula y~reg --coef (Intercept) --cluster state",
        "fewClusters",
        "Only 5 of the 20*no weight in its estimate*"
    )]
    [InlineData("regress panel.csv --formula y~x --sheet Data", "settingIgnored", "--sheet had no effect*text*")]
    public void A_doubtful_number_carries_its_warning(string command, string kind, string message) =>
        Run(command)
            .List("warnings")
            .Where(warning => warning.Text("kind") == kind)
            .Select(warning => warning.Text("message"))
            .Should()
            .ContainMatch(message);

    [Theory]
    [InlineData("regress yearly_dates.csv " + Yearly, "standardError", 0.0712, "1 year in 'date'")]
    [InlineData("regress yearly_dates_one_stray.csv " + Yearly, "standardError", 0.0712, "1 year in 'date'")]
    [InlineData(Lagged + " month", "estimate", 0.454, "1 month in 'month'")]
    [InlineData(Lagged + " ym --time-step month", "estimate", 0.454, "1 month in 'ym'")]
    [InlineData(Lagged + " yq --time-step quarter", "estimate", 0.454, "1 quarter in 'yq'")]
    [InlineData(Lagged + " yq --time-step 0.25", "estimate", 0.454, "0.25 in 'yq'")]
    [InlineData(Spatial + " lon,lat --cutoff 200", "standardError", 0.0796, "")]
    [InlineData("regress endogenous_interaction.csv --formula y~f|e+e:f~z+z:f --coef e:f --cluster g", "estimate", 0.050, "")]
    public void The_right_input_gives_the_right_number_in_silence(string command, string key, double expected, string period)
    {
        JsonElement json = Run(command);
        json.Number(key).Should().BeApproximately(expected, key == "estimate" ? 5e-4 : 5e-5);
        json.List("warnings").Select(warning => warning.Text("kind")).Should().BeSubsetOf(["rowsDropped"]);
        (json.Text("timePeriod") ?? "").Should().Be(period);
        shell.Output(InFolder(command)).Contains($"One period: {period}").Should().Be(period != "");
    }

    [Fact]
    public void Instruments_that_cannot_tell_two_regressors_apart_show_it()
    {
        const string Command = "regress two_endogenous.csv --formula y~1|e1+e2~z1+z2 --cluster g";
        Run(Command).List("results")[1].Number("craggDonaldF").ShouldBeNear(0.3394722076534);
        shell.Output(InFolder(Command)).Should().ContainAll("Cragg-Donald F: 0.3395", "conditional (Sanderson-Windmeijer) F is");
    }

    [Fact]
    public void An_error_names_the_dropped_rows_first() =>
        shell.Refuses(
            InFolder("regress panel.csv --formula y~C(relna)|state+year --cluster state"),
            "112 of 160 rows were dropped for a missing value in 'C(relna)'. What follows is about the 48 left. Nothing is left*"
        );

    [Fact]
    public void A_complete_list_of_signs_gives_the_exact_share_without_the_null_too() =>
        Run("test nine_clusters.csv --formula y~x|state+year --coef x --cluster state --method wild --null 1 --impose-null no")
            .Number("pValue")
            .Should()
            .Be(2 / 512.0);

    [Fact]
    public void A_time_step_needs_a_time_and_a_known_word()
    {
        shell.Refuses(InFolder("regress panel.csv --formula y~x --time-step 2"), "--time-step has no effect*");
        shell.Refuses(InFolder(Lagged + " yq --time-step fortnight"), "--time-step is 'fortnight'*");
        shell.Refuses(InFolder(Lagged + " year --time-step month"), "*'year' holds numbers such as 2000 that are not all dates*");
    }

    private static string InFolder(string command) =>
        string.Join(' ', command.Split(' ').Select((word, at) => at == 1 ? $"\"{TestData.CasePath(word)}\"" : word));

    private JsonElement Run(string command) => shell.Json(InFolder(command));
}
