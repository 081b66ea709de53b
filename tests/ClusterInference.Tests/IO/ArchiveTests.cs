using System.IO.Compression;
using System.Text;
using ClusterInference.IO;

namespace ClusterInference.Tests.IO;

public sealed class ArchiveTests
{
    private static readonly byte[] Table = Encoding.UTF8.GetBytes(
        "y,x\n" + string.Concat(Enumerable.Range(0, 500).Select(row => $"{row},{row * row}\n"))
    );

    [Theory]
    [InlineData("haven_118.dta")]
    [InlineData("pandas.xlsx")]
    [InlineData("pandas.xls")]
    [InlineData("duckdb_snappy.parquet")]
    public void Any_format_may_be_packed(string name)
    {
        byte[] bytes = File.ReadAllBytes(Files.Fixture(name));
        ParquetFile.ReadStream(new MemoryStream(Gzip(bytes))).ShouldHoldTheCountySample();
        ParquetFile.ReadStream(new MemoryStream(Zip(("workbook" + Path.GetExtension(name), bytes)))).ShouldHoldTheCountySample();
    }

    [Fact]
    public void A_gzip_of_several_parts_is_read_whole() =>
        Files
            .Read([.. Gzip(Table[..1_000]), .. Gzip(Table[1_000..])])["y"]
            .ToNumbers()
            .Should()
            .Equal(Enumerable.Range(0, 500).Select(row => (double)row));

    [Fact]
    [Trait("Speed", "Slow")]
    public void A_packed_file_that_is_cut_or_changed_never_gives_fewer_rows()
    {
        foreach (byte[] packed in new[] { Gzip(Table), Zip(("data.csv", Table)) })
        {
            for (int length = packed.Length - 1; length > 4; length -= 7)
                Expect.Refused(() => Files.Read(packed[..length]), "*damaged or cut short*");
            packed[packed.Length / 2] ^= 4;
            Expect.Refused(() => Files.Read(packed), "*damaged or cut short*");
        }
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void Zeros_may_follow_a_whole_gzip_but_not_stand_for_its_end()
    {
        byte[] packed = Gzip(Table),
            emptyPart = [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 3, 3, 0, .. new byte[8]];
        Files.Read([.. packed, .. new byte[700]]).RowCount.Should().Be(500);
        Files.Read([.. packed, .. emptyPart]).RowCount.Should().Be(500);
        for (int length = packed.Length - 5; length > 400; length -= 3)
            Expect.Refused(() => Files.Read([.. packed[..length], .. new byte[packed.Length - length + 20]]), "*damaged or cut short*");
    }

    [Fact]
    public void Notes_may_stand_beside_the_one_table()
    {
        Files
            .Read(Zip(("d/", []), ("d/README.txt", [65]), ("d/data.txt", Table), ("__MACOSX/d/._data.txt", [0]), ("paper.pdf", [0])))
            .RowCount.Should()
            .Be(500);
        Expect.Refused(() => Files.Read(Zip(("a.csv", Table), ("b.txt", Table))), "*any of 'a.csv', 'b.txt'*");
        Expect.Refused(() => Files.Read(Zip()), "*holds no table*");
        Expect.Refused(() => Files.Read(Zip(("map.shp", [0]), ("map.dbf", [0]))), "*shapefile*read.dbf('map.dbf')*");
        Expect.Refused(() => Files.Read(Zip(("mimetype", [0]), ("content.xml", [0]))), "*OpenDocument*");
    }

    [Fact]
    public void A_bomb_is_refused_before_it_is_held()
    {
        byte[] zeros = new byte[40_000_000],
            gzip = Gzip(zeros),
            lying = [.. gzip[..^4], 9, 0, 0, 0];
        foreach (byte[] bomb in new[] { gzip, lying, Zip(("data.csv", zeros)) })
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Expect.Refused(() => Files.Read(bomb), "*would unpack to*limit of 200 times*");
            (GC.GetAllocatedBytesForCurrentThread() - before).Should().BeLessThan(5_000_000);
        }

        Expect.Refused(() => Files.Read(Gzip(Gzip(Table))), "*archive within an archive*");
    }

    [Theory]
    [InlineData("small.rds", "*R object*readRDS('small.rds')*")]
    [InlineData("xz.rds", "*R object*readRDS('xz.rds')*")]
    [InlineData("small.RData", "*R workspace*load('small.RData')*")]
    [InlineData("small.sav", "*SPSS*haven::read_sav('small.sav')*")]
    [InlineData("small.sas7bdat", "*SAS data set*haven::read_sas('small.sas7bdat')*")]
    [InlineData("small.xpt", "*SAS transport*haven::read_xpt('small.xpt')*")]
    [InlineData("small.dbf", "*dBase*foreign::read.dbf('small.dbf')*")]
    [InlineData("duckdb_snappy.parquet", "*Parquet*ClusterInference.Parquet*")]
    public void Another_format_is_named_with_its_remedy(string name, string message) =>
        Expect.Refused(() => DataFile.Read(Files.Fixture(name)), message);

    [Theory]
    [InlineData("PAR1")]
    [InlineData("BZh")]
    [InlineData("X")]
    [InlineData("PK")]
    public void A_header_is_not_taken_for_a_signature(string name) => Files.Read($"{name}\n1\n2\n")[name].ToNumbers().Should().Equal(1, 2);

    internal static byte[] Gzip(byte[] content)
    {
        var packed = new MemoryStream();
        using (var stream = new GZipStream(packed, CompressionLevel.Optimal))
            stream.Write(content);
        return packed.ToArray();
    }

    private static byte[] Zip(params (string Name, byte[] Content)[] files)
    {
        var packed = new MemoryStream();
        using (var archive = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] content) in files)
            {
                using Stream entry = archive.CreateEntry(name).Open();
                entry.Write(content);
            }
        }

        return packed.ToArray();
    }
}
