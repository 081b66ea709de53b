using System.IO.Compression;
using System.Text.RegularExpressions;
using ClusterInference.Data;
using ClusterInference.IO;

namespace ClusterInference.Tests.IO;

public sealed class WorkbookTests
{
    [Theory]
    [InlineData("pandas.xlsx")]
    [InlineData("pandas.xls")]
    public void A_workbook_from_pandas_is_read(string name)
    {
        Dataset data = DataFile.Read(Files.Fixture(name));
        data.ShouldHoldTheCountySample();
        data.ColumnNames[0].Should().Be("column1");
    }

    [Theory]
    [InlineData("untidy.xlsx")]
    [InlineData("untidy.xls")]
    public void An_untidy_sheet_is_read_as_it_is_shown(string name)
    {
        Dataset data = DataFile.Read(Files.Fixture(name));
        data.ColumnNames.Should().Equal("id", "group", "x", "ratio", "day", "flag", "typed");
        data["id"].ToText().Should().Equal("01001", "01003", "56045");
        data["group"].ToText().Should().Equal("a", "a", "b");
        data["x"].ToNumbers().Should().Equal(1.234, double.NaN, 1e20);
        data["day"].ToText().Should().Equal("2024-02-01", "2024-02-02 06:00:00", null);
        data["flag"].ToNumbers().Should().Equal(1, 0, 1);
        data["typed"].ToNumbers().Should().Equal(1.5, 2.25, 3);
        Expect.Refused(data["ratio"].ToNumbers, "*'#DIV/0!' on row 5 of sheet 'Data'*");
    }

    [Fact]
    public void Several_tables_need_a_sheet()
    {
        string path = Files.Fixture("two_sheets.xlsx");
        Expect.Refused(() => DataFile.Read(path), "two_sheets.xlsx:*'Edges', 'Distances'*Sheet*");
        Expect.Refused(() => DataFile.Read(path, new() { Sheet = "Other" }), "*no sheet 'Other'*");
        DataFile.ReadEdges(path, new() { Sheet = "edges" }).Should().Equal(("1", "02"), ("02", "3"));
        DataFile.ReadDissimilarities(path, new() { Sheet = "Distances" })[0, 1].Should().Be(1.234);
    }

    [Fact]
    public void A_zip_bomb_is_refused() =>
        Expect.Refused(() => Files.Read(Zip("xl/workbook.xml", 30_000_000)), "*would unpack to 30,000,000 bytes*");

    [Fact]
    public void Text_in_a_date_format_follows_the_rules_for_text()
    {
        static string DayFirst(string xml) => Regex.Replace(xml, @"2024-01-1(\d)", "0$1/02/2024");
        byte[] bytes = WithSheet(DayFirst, TestData.CasePath("formula-text-date.xlsx"));
        Expect.Refused(() => Files.Read(bytes)["d"], "*'03/02/2024'*ambiguous*DateOrder*");
        Files.Read(bytes, new() { DateOrder = DateOrder.DayMonthYear })["d"].ToText()[0].Should().Be("2024-02-03");
    }

    [Theory]
    [InlineData("2024-01-13", "2024-01-13")]
    [InlineData("2024-01-13T06:30:00.000", "2024-01-13 06:30:00")]
    [InlineData("2024-01-13T06:30:00+02:00", "2024-01-13 04:30:00")]
    public void A_strict_workbook_has_its_dates_in_ISO_form(string stored, string expected)
    {
        static string Strict(string xml) =>
            xml.Replace("schemas.openxmlformats.org/spreadsheetml/2006/main", "purl.oclc.org/ooxml/spreadsheetml/main");
        string[] parts = ["xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/styles.xml"];
        static string Related(string xml) =>
            xml.Replace("schemas.openxmlformats.org/officeDocument/2006/relationships", "purl.oclc.org/ooxml/officeDocument/relationships");
        byte[] bytes = WithParts(
            xml => Related(Strict(xml)).Replace("2024-01-13T00:00:00", stored),
            TestData.CasePath("openpyxl-iso-datetimes.xlsx"),
            [.. parts, "xl/_rels/workbook.xml.rels"]
        );
        Files.Read(bytes)["d"].ToText().Take(2).Should().Equal(expected, "2024-01-14");
    }

    [Theory]
    [InlineData("#CALC!")]
    [InlineData("#FIELD!")]
    [InlineData("#BLOCKED!")]
    [InlineData("#GETTING_DATA")]
    public void No_error_is_taken_for_a_missing_value(string error)
    {
        // The padding puts the cell's tag across two blocks of the copy.
        string Change(string xml) =>
            xml.Replace("#SPILL!", error)
                .Replace("<c r=\"D2\"", new string(' ', 65_530 - xml.IndexOf("<c r=\"D2\"", StringComparison.Ordinal)) + "<c r=\"D2\"");
        Expect.Refused(
            Files.Read(WithSheet(Change, TestData.CasePath("error-spill.xlsx")))["d"].ToNumbers,
            $"*'{error}' on row 2*spreadsheet error*"
        );
    }

    [Fact]
    public void A_far_cell_is_refused_before_the_sheet_is_filled() =>
        Expect.Refused(
            () =>
                Files.Read(
                    WithSheet(xml => xml.Replace("</sheetData>", "<row r=\"1048576\"><c r=\"XFD1048576\"><v>1</v></c></row></sheetData>"))
                ),
            "*limit*cells*"
        );

    /// <summary>A workbook, by default the one from pandas, with its sheet's XML changed and valid checksums.</summary>
    internal static byte[] WithSheet(Func<string, string> change, string path = null) =>
        WithParts(change, path ?? Files.Fixture("pandas.xlsx"), ["xl/worksheets/sheet1.xml"]);

    private static byte[] WithParts(Func<string, string> change, string path, string[] parts)
    {
        var stream = new MemoryStream();
        stream.Write(File.ReadAllBytes(path));
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Update))
        {
            foreach (string name in parts)
            {
                using Stream part = archive.GetEntry(name).Open();
                string xml = change(new StreamReader(part).ReadToEnd());
                part.SetLength(0);
                part.Write(System.Text.Encoding.UTF8.GetBytes(xml));
            }
        }

        return stream.ToArray();
    }

    private static byte[] Zip(string name, int length)
    {
        var stream = new MemoryStream();
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Create))
        using (Stream entry = archive.CreateEntry(name).Open())
            entry.Write(new byte[length]);
        return stream.ToArray();
    }
}
