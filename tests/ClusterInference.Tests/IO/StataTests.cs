using ClusterInference.Data;
using ClusterInference.IO;

namespace ClusterInference.Tests.IO;

/// <summary>The expected values are those that the scripts in Fixtures wrote.</summary>
public sealed class StataTests
{
    [Theory]
    [InlineData(114)]
    [InlineData(115)]
    [InlineData(117)]
    [InlineData(118)]
    [InlineData(119)]
    public void Files_from_haven_are_read(int format)
    {
        Dataset data = DataFile.Read(Files.Fixture($"haven_{format}.dta"));
        data.ShouldHoldTheCountySample();
        data["code"].ToNumbers().Take(29).Should().Equal([1.5, .. Enumerable.Repeat(double.NaN, 27), 2]);
        data["region"].Kind.Should().Be(ColumnKind.Number);
        data["region"].ToNumbers().Take(4).Should().Equal(1, 2, -3, 7);
        data["region"].ToText().Take(4).Should().Equal("North", "South", "Refused", "7");
        data["day"].ToText().Take(3).Should().Equal("1959-12-31", null, "1960-01-01");
        data["moment"].ToText()[1].Should().Be("2024-02-29 13:45:11");
        data["note"].ToText().Take(5).Should().Equal(format >= 117 ? new string('x', 2100) : "short", null, "plain", "same", "same");
    }

    [Theory]
    [InlineData("114")]
    [InlineData("117")]
    [InlineData("118")]
    [InlineData("119")]
    [InlineData("114_big")]
    [InlineData("117_big")]
    [InlineData("118_big")]
    [InlineData("119_big")]
    public void Files_from_pandas_are_read(string format)
    {
        Dataset data = DataFile.Read(Files.Fixture($"pandas_{format}.dta"));
        data.ShouldHoldTheCountySample();
        data["tiny"].ToNumbers().Take(3).Should().Equal(-127, 100, double.NaN);
        data["small"].ToNumbers().Take(3).Should().Equal(-32767, 32740, double.NaN);
        data["large"].ToNumbers().Take(3).Should().Equal(-2147483647, 2147483620, double.NaN);
        data["single"].ToNumbers().Take(3).Should().Equal(0.1f, -2.5, double.NaN);
        data["region"].ToText().Take(2).Should().Equal("North", "Süd");
        data["day"].ToText()[1].Should().Be("1960-01-01");
        data["moment"].ToText()[1].Should().Be("2024-02-29 13:45:11");
        data["note"].ToText().Take(4).Should().Equal("Doña Ana", null, "plain", "Doña Ana");
    }

    [Fact]
    public void Missing_values_and_text_columns_apply()
    {
        Dataset data = DataFile.Read(Files.Fixture("haven_118.dta"), new() { MissingValues = ["-3", "plain"], TextColumns = ["region"] });
        data["region"].Kind.Should().Be(ColumnKind.Text);
        data["region"].ToText().Take(4).Should().Equal("1", "2", null, "7");
        data["note"].IsMissing(2).Should().BeTrue();
    }

    [Fact]
    public void A_missing_value_matches_in_single_precision() =>
        DataFile
            .Read(Files.Fixture("pandas_118.dta"), new() { MissingValues = ["0.1"] })["single"]
            .ToNumbers()
            .Take(2)
            .Should()
            .Equal(double.NaN, -2.5);

    [Fact]
    public void A_declared_size_is_checked_against_the_file()
    {
        byte[] bytes = File.ReadAllBytes(Files.Fixture("haven_118.dta"));
        bytes[bytes.AsSpan().IndexOf("<N>"u8) + 3 + 4] = 1;
        Expect.Refused(() => Files.Read(bytes), "*too short*4,294,967,328 observations*");
    }

    [Fact]
    public void Another_format_is_named() => Expect.Refused(() => Files.Read([104, 2, 1, 0, 0, 0]), "*format 104*saveold*");

    [Theory]
    [InlineData(108)]
    [InlineData(110)]
    public void Old_files_from_R_are_read(int format)
    {
        Dataset data = DataFile.Read(Files.Fixture($"foreign_{format}.dta"));
        (format == 108 ? data.Rename("hmwnrshp", "homeownership") : data).ShouldHoldTheCountySample();
        data["region"].ToText().Take(3).Should().Equal("North", "South", null);
        data["whole"].ToNumbers().Take(3).Should().Equal(-5, 2_147_483_630, double.NaN);
        data["real"].ToNumbers().Take(3).Should().Equal(0.1, double.NaN, -2.5);
        data["flag"].ToNumbers().Take(3).Should().Equal(1, double.NaN, 0);
    }

    [Theory]
    [InlineData("105")]
    [InlineData("105_big")]
    [InlineData("111")]
    [InlineData("113")]
    public void Each_old_format_has_its_own_missing_values_and_labels(string format)
    {
        Dataset data = DataFile.Read(Files.Fixture($"old_{format}.dta"));
        data["tiny"].ToNumbers().Should().Equal(-3, format == "113" ? double.NaN : 110, double.NaN);
        data["small"].ToText().Should().Equal("North", "Southern", null);
        data["real"].ToNumbers().Should().Equal(0.1, -2.5, double.NaN);
        data["word"].ToText().Should().Equal("ab", "abcde", null);
        data["day"].ToText().Should().Equal("1960-01-01", "1970-01-01", null);
    }

    [Fact]
    public void Garbled_labels_spare_the_numbers()
    {
        byte[] bytes = File.ReadAllBytes(Files.Fixture("haven_115.dta"));
        new byte[] { 0xD1, 0xE5, 0xE2, 0xE5, 0xF0 }.CopyTo(bytes, bytes.AsSpan().IndexOf("North"u8));
        Dataset data = Files.Read(bytes);
        data.Fit("turnout ~ region")["region"].Should().Be(DataFile.Read(Files.Fixture("haven_115.dta")).Fit("turnout ~ region")["region"]);
        Expect.Refused(() => data.Where("turnout > 0").Fit("turnout ~ C(region)"), "*label of variable 'region'*Set Encoding*");
        Expect.Refused(() => data.Where("region == 'South'"), "*label of variable 'region'*Set Encoding*");
        Files
            .Read(bytes, new() { Encoding = System.Text.CodePagesEncodingProvider.Instance.GetEncoding(1251) })["region"]
            .ToText()[0]
            .Should()
            .Be("Север");
    }

    [Fact]
    public void A_character_cut_by_the_width_is_no_other_encoding()
    {
        byte[] bytes = File.ReadAllBytes(Files.Fixture("haven_115.dta"));
        "Сев"u8[..5].CopyTo(bytes.AsSpan(bytes.AsSpan().IndexOf("plain"u8)));
        Files.Read(bytes)["note"].ToText()[2].Should().Be("Се<D0>");
    }
}
