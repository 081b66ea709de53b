using ClusterInference.Data;
using ClusterInference.IO;
using ClusterInference.Results;
using ClusterInference.Tests.Cli;
using ClusterInference.Tests.Reports;

namespace ClusterInference.Tests.Cases;

/// <summary>Parquet and Stata files whose values were once misread in silence. Slopes with many digits are DuckDB's regr_slope.</summary>
public sealed class StoredValueTests : IDisposable
{
    private readonly Shell shell = new();

    public void Dispose() => shell.Dispose();

    [Fact]
    public void Booleans_in_version_2_pages_are_read()
    {
        string model = "y~x --where !treated --cluster g";
        shell.Output(Command("bool_v2.parquet", model)).Should().Contain("Observations: 230");
        Slope("bool_v2.parquet", model, "estimate").Should().BeApproximately(0.960, 5e-4);
    }

    [Fact]
    public void Delta_encoded_text_keeps_its_accents()
    {
        shell.Output(Command("delta_text.parquet", "y~x --cluster city")).Should().Contain("Clusters: 6");
        Slope("delta_text.parquet", "y~x --cluster city", "pValue").Should().BeApproximately(0.107, 5e-4);
    }

    [Fact]
    public void A_page_that_fails_its_checksum_is_refused() => shell.Refuses(Command("crc_damaged.parquet", "y~x"), "*damaged*checksum*");

    [Theory]
    [InlineData("unused_float16.parquet")]
    [InlineData("int128.parquet")]
    public void An_unused_column_blocks_nothing(string file)
    {
        Slope(file, "y~x", "estimate").ShouldBeNear(-0.0027059920481770773);
        ParquetFile.Read(TestData.CasePath(file)).Fit("y ~ x")["x"].ShouldBeNear(-0.0027059920481770773);
    }

    [Fact]
    public void A_column_of_128_bits_is_refused_by_name_but_serves_as_categories()
    {
        shell.Refuses(Command("int128.parquet", "y~x+v"), "Column 'v' holds raw bytes*C(v)*");
        shell.Output(Command("int128.parquet", "y~x+C(v)")).Should().Contain("C(v)[02000000");
    }

    [Fact]
    public void A_partitioned_folder_is_one_table()
    {
        Slope("partitioned", "y~x", "estimate").ShouldBeNear(0.17916661464454578);
        shell.Output(Command("partitioned", "y~x --where year==2021")).Should().Contain("Observations: 20");
        Column year = ParquetFile.Read(TestData.CasePath("partitioned"))["year"];
        year.ToNumbers().Should().Equal(Enumerable.Repeat(2020.0, 20).Concat(Enumerable.Repeat(2021.0, 20)));
    }

    [Fact]
    public void A_single_precision_column_is_compared_and_printed_at_its_own_precision()
    {
        string model = "y~x --cluster g --where dose<=0.3";
        shell.Output(Command("dose_float.dta", model)).Should().Contain("Observations: 155");
        Slope("dose_float.dta", model, "estimate").Should().BeApproximately(2.03872, 5e-6);
        Slope("dose_float.dta", model, "standardError").Should().BeApproximately(0.171874, 5e-7);
        shell
            .Output(Command("dose_float.dta", "y~C(dose,ref=0.3)"))
            .Should()
            .ContainAll("C(dose)[0.1]", "C(dose)[0.2]", "C(dose)[0.7]")
            .And.NotContain("[0.3]");
    }

    [Fact]
    public void Files_that_number_their_labels_differently_are_joined_by_label()
    {
        Dataset joined = TestData.Case("encoded_main.dta").Join(TestData.Case("encoded_using.dta"), "county");
        joined.Fit("y ~ tax")["tax"].Should().BeApproximately(1.99813, 5e-6);
        joined.Warnings.Single(warning => warning.Kind == WarningKind.JoinedByLabel).Message.Should().Match("*'county'*codes differ*");
    }

    private static string Command(string file, string model) => $"regress \"{TestData.CasePath(file)}\" --formula {model}";

    private double Slope(string file, string model, string key) => shell.Json(Command(file, $"{model} --coef x")).Number(key).Value;
}
