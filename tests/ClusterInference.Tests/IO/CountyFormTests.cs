using System.Globalization;
using System.Text;
using ClusterInference.Data;
using ClusterInference.Estimation;

namespace ClusterInference.Tests.IO;

/// <summary>The counties as people save them give R's coefficients for the clean file.</summary>
public sealed class CountyFormTests
{
    private static readonly string[][] Rows = [.. File.ReadLines(TestData.CountiesPath).Select(line => line.Split(','))];

    private static readonly Dictionary<string, Func<byte[]>> Forms = new()
    {
        ["clean"] = () => Utf8(Write()),
        ["UTF-8 with a mark"] = () => Marked(Encoding.UTF8, Write()),
        ["UTF-16 with tabs"] = () => Marked(Encoding.Unicode, Write("\t", "\r\n")),
        ["big-endian UTF-16"] = () => Marked(Encoding.BigEndianUnicode, Write()),
        ["UTF-16 without a mark"] = () => Encoding.Unicode.GetBytes(Write()),
        ["UTF-32"] = () => Marked(Encoding.UTF32, Write()),
        ["Windows-1252"] = () => Encoding.Latin1.GetBytes("Comtés des États-Unis\n" + Write()),
        ["semicolons and decimal commas"] = () => Utf8(Write(";").Replace('.', ',')),
        ["quoted decimal commas"] = () => Utf8(Write(cell: cell => $"\"{cell.Replace('.', ',')}\"")),
        ["bars"] = () => Utf8(Write("|")),
        ["runs of spaces"] = () => Utf8(Write(" ", cell: cell => cell.PadLeft(16))),
        ["a sep line"] = () => Utf8("sep=:\r\n" + Write(":")),
        ["thousands commas"] = () => Utf8(Write(income: value => $"\"{(value * 1000).ToString("N8", CultureInfo.InvariantCulture)}\"")),
        ["thousands points"] = () =>
            Utf8(
                Write(";", income: value => (value * 1000).ToString("N8", CultureInfo.InvariantCulture).Replace(',', '_'))
                    .Replace('.', ',')
                    .Replace('_', '.')
            ),
        ["thousands spaces"] = () =>
            Utf8(Write(income: value => (value * 1000).ToString("N8", CultureInfo.InvariantCulture).Replace(',', '\u202F'))),
        ["exponents"] = () => Utf8(Write(income: value => value.ToString("E12", CultureInfo.InvariantCulture))),
        ["carriage returns"] = () => Utf8(Write(end: "\r")),
        ["doubled line ends"] = () => Utf8(Write(end: "\r\r\n")),
        ["no last line end"] = () => Utf8(Write().TrimEnd()),
        ["padded quotes"] = () => Utf8(Write(cell: cell => $" \"{cell}\" ")),
        ["padding"] = () => Utf8(Write(cell: cell => $" {cell}\u00A0")),
        ["rows of delimiters"] = () => Utf8(Write(end: "\n,,,,,,,\n")),
        ["a trailing delimiter"] = () => Utf8(Write(end: ",\n")),
        ["titles"] = () => Utf8("Turnout by county, 1980\n# made from the census\n\n" + Write()),
        ["a padded title"] = () => Utf8("Turnout,,,,,,,\n,,,,,,,\n" + Write()),
        ["notes"] = () => Utf8(Write() + "\nShares of adults\nSource: Pace and Barry, 1997\n"),
        ["other letter case"] = () => Utf8(Write().Replace("homeownership", "Home Ownership").Replace("college", "COLLEGE")),
        ["an index column"] = () =>
            Utf8(string.Concat(Rows.Select((row, index) => $"{(index == 0 ? "" : index)},{string.Join(',', row)}\n"))),
        ["missing values"] = () =>
            Utf8(Write() + "99001,56,1,1,NA,1,1,1\n99003,56,1,1,1,.,1,1\n99005,56,1,1,1,1,,1\n99007,56,1,1,1,1,1,#N/A\n"),
    };

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    [Trait("Speed", "Slow")]
    public void Each_form_gives_the_clean_numbers(string form)
    {
        Dataset data = Files.Read(Forms[form]());
        RegressionFit fit = Regression.Fit(data, TestData.CountyFormula);
        fit.Observations.Should().Be(3107);
        fit.DroppedRows.Should().Be(form == "missing values" ? 4 : 0);
        fit["college"].ShouldBeNear(0.6920047012, 1e-9);
        Regression.Fit(data, TestData.CountyFormula + " | state")["college"].ShouldBeNear(0.29771730352, 1e-9);
        data["fips"].ToText().Take(3107).Should().Equal(Rows.Skip(1).Select(row => row[0]));
        double scale = form.StartsWith("thousands", StringComparison.Ordinal) ? 1000 : 1;
        data["income"]
            .ToNumbers()
            .Take(3107)
            .ShouldBeNear(Rows.Skip(1).Select(row => scale * double.Parse(row[7], CultureInfo.InvariantCulture)), 1e-14);
    }

    [Fact]
    public void A_stray_word_stops_a_regression_with_its_line_but_leaves_the_column_usable_as_ids()
    {
        Dataset data = Files.Read("A title\n\n" + Write().Replace("0.50553736", "unknown").Replace("01005,01,", "01005,none,"));
        Expect.Refused(() => Regression.Fit(data, TestData.CountyFormula), "*'college' holds 'unknown' on line 5*MissingValues*");
        Partition.FromLabels(data["state"].ToText()).ClusterCount.Should().Be(49);
        Regression.Fit(data, "turnout ~ income | state").DroppedColumns.Should().BeEmpty();
    }

    private static string Write(
        string delimiter = ",",
        string end = "\n",
        Func<string, string> cell = null,
        Func<decimal, string> income = null
    ) =>
        string.Concat(
            Rows.Select(
                (row, index) =>
                    string.Join(
                        delimiter,
                        row.Select(
                            (value, column) =>
                                index > 0 && column == 7 && income is not null
                                    ? income(decimal.Parse(value, CultureInfo.InvariantCulture))
                                    : cell?.Invoke(value) ?? value
                        )
                    ) + end
            )
        );

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static byte[] Marked(Encoding encoding, string text) => [.. encoding.GetPreamble(), .. encoding.GetBytes(text)];
}
