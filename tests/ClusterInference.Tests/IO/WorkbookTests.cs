using System.IO.Compression;
using ClusterInference.Data;
using ClusterInference.IO;

namespace ClusterInference.Tests.IO;

public sealed class WorkbookTests
{
    [Fact]
    public void A_workbook_from_pandas_is_read()
    {
        Dataset data = DataFile.Read(Files.Fixture("pandas.xlsx"));
        data.ShouldHoldTheCountySample();
        data.ColumnNames[0].Should().Be("column1");
    }

    [Fact]
    public void An_untidy_sheet_is_read_as_it_is_shown()
    {
        Dataset data = DataFile.Read(Files.Fixture("untidy.xlsx"));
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
    public void Another_archive_is_named() => Expect.Refused(() => Files.Read(Zip("data.csv", 10)), "*zip archive but not*");

    [Fact]
    public void A_far_cell_is_refused_before_the_sheet_is_filled() =>
        Expect.Refused(
            () =>
                Files.Read(
                    WithSheet(xml => xml.Replace("</sheetData>", "<row r=\"1048576\"><c r=\"XFD1048576\"><v>1</v></c></row></sheetData>"))
                ),
            "*limit*cells*"
        );

    /// <summary>The workbook from pandas with its sheet's XML changed, and valid checksums.</summary>
    internal static byte[] WithSheet(Func<string, string> change)
    {
        var stream = new MemoryStream();
        stream.Write(File.ReadAllBytes(Files.Fixture("pandas.xlsx")));
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Update))
        {
            using Stream sheet = archive.GetEntry("xl/worksheets/sheet1.xml").Open();
            string xml = change(new StreamReader(sheet).ReadToEnd());
            sheet.SetLength(0);
            sheet.Write(System.Text.Encoding.UTF8.GetBytes(xml));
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
