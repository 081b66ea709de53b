using System.Text;
using ClusterInference.Data;
using ClusterInference.IO;

namespace ClusterInference.Tests.IO;

/// <summary>A damaged file is read or refused as bad input: no other exception, and no allocation out of proportion.</summary>
[Trait("Speed", "Slow")]
public sealed class MutationTests
{
    private const string Table =
        "Title\nid,name,x,day\n01,\"a, \"\"b\"\"\",1.5,2024-02-01 10:00\n02,NA,\"1,234.5\",2024-02-13\n03,c,5e3,13 Feb 2024\n\nNote: none\n";

    [Fact]
    public void Damaged_text_is_read_or_refused() => Survive(Encoding.UTF8.GetBytes(Table), bytes => Files.Read(bytes), 300);

    [Theory]
    [InlineData("haven_115.dta")]
    [InlineData("haven_117.dta")]
    [InlineData("pandas_114_big.dta")]
    [InlineData("pandas_118.dta")]
    [InlineData("pandas_119_big.dta")]
    [InlineData("old_105.dta")]
    [InlineData("foreign_108.dta")]
    [InlineData("untidy.xlsx")]
    [InlineData("untidy.xls")]
    [InlineData("duckdb_snappy.parquet")]
    [InlineData("duckdb_groups.parquet")]
    [InlineData("writers/arrow_v1_plain_none.parquet")]
    [InlineData("writers/arrow_v2_delta_zstd.parquet")]
    [InlineData("writers/types_arrow.parquet")]
    public void A_damaged_binary_file_is_read_or_refused(string name) =>
        Survive(File.ReadAllBytes(Files.Fixture(name)), bytes => ParquetFile.ReadStream(new MemoryStream(bytes)), 100);

    [Fact]
    public void A_damaged_sheet_in_a_sound_archive_is_read_or_refused()
    {
        List<bool> wasRead = [];
        Expect.ForSeeds(seed =>
        {
            var random = new Random(seed);
            byte[] Mutant() => WorkbookTests.WithSheet(xml => Encoding.UTF8.GetString(Mutate(Encoding.UTF8.GetBytes(xml), random)));
            wasRead.AddRange(Enumerable.Range(0, 20).Select(_ => Attempt(() => Files.Read(Mutant())) is not null));
        });
        wasRead.Distinct().Should().BeEquivalentTo([true, false]);
    }

    [Fact]
    public void Damaged_edges_and_matrices_are_read_or_refused()
    {
        Survive(
            [.. "from,to\na,b\nb,c\n"u8],
            bytes => Files.WithFile(Encoding.UTF8.GetString(bytes), path => DataFile.ReadEdges(path)),
            100
        );
        Survive(
            [.. ",a,b\na,0,1.5\nb,1.5,0\n"u8],
            bytes => Files.WithFile(Encoding.UTF8.GetString(bytes), path => DataFile.ReadDissimilarities(path)),
            100
        );
    }

    [Fact]
    public void Damage_to_a_workbook_never_changes_a_number()
    {
        byte[] bytes = File.ReadAllBytes(Files.Fixture("pandas.xlsx"));
        List<Dataset> read = [];
        Expect.ForSeeds(seed =>
        {
            var random = new Random(seed);
            IEnumerable<byte[]> mutants = Enumerable
                .Range(0, 50)
                .Select(_ => Mutate(bytes, random))
                .Where(mutant => !mutant.SequenceEqual(bytes));
            read.AddRange(mutants.Select(mutant => Attempt(() => Files.Read(mutant))).OfType<Dataset>());
        });

        // Damage to a date or a spare field of the archive harms nothing. A reader that refused every mutant would prove nothing.
        read.Should().HaveCountGreaterThan(4).And.AllSatisfy(data => data.ShouldHoldTheCountySample());
    }

    [Fact]
    public void A_lost_sector_never_shortens_an_old_workbook()
    {
        byte[] bytes = File.ReadAllBytes(Files.Fixture("pandas.xls"));
        Dataset Without(int sector) =>
            (Dataset)Attempt(() => Files.Read([.. bytes[..(512 * sector)], .. new byte[512], .. bytes[(512 * sector + 512)..]]));
        Dataset[] read = [.. Enumerable.Range(1, bytes.Length / 512 - 1).Select(Without)];
        read.Should().Contain((Dataset)null).And.OnlyContain(data => data == null || data.RowCount == 32);
    }

    [Theory]
    [InlineData("haven_118.dta")]
    [InlineData("pandas_117_big.dta")]
    [InlineData("pandas.xlsx")]
    [InlineData("pandas.xls")]
    [InlineData("duckdb_zstd.parquet")]
    public void A_truncated_file_is_refused(string name)
    {
        byte[] bytes = File.ReadAllBytes(Files.Fixture(name));
        for (int length = bytes.Length - 1; length > 11; length -= 37)
            Expect.Refused(() => ParquetFile.ReadStream(new MemoryStream(bytes[..length])), "*damaged or cut short*");
    }

    private static void Survive(byte[] original, Func<byte[], object> read, int trials) =>
        Expect.ForSeeds(seed =>
        {
            var random = new Random(seed);
            Enumerable.Range(0, trials).Count(_ => Attempt(() => read(Mutate(original, random))) is null).Should().BePositive();
        });

    private static object Attempt(Func<object> read)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        object result = null;
        Record.Exception(() => result = read())?.Should().BeOfType<InvalidInputException>();
        (GC.GetAllocatedBytesForCurrentThread() - before).Should().BeLessThan(50_000_000);
        return result;
    }

    private static byte[] Mutate(byte[] original, Random random)
    {
        List<byte> bytes = [.. original];
        for (int changes = random.Next(1, 4); changes > 0 && bytes.Count > 0; changes--)
        {
            // Sizes and types are declared near the start.
            int at = random.Next(random.Next(3) == 0 ? Math.Min(bytes.Count, 400) : bytes.Count),
                length = random.Next(1, Math.Min(9, bytes.Count - at + 1));
            ReadOnlySpan<byte> telling = "\"\",,;\t\n\r .-%e#0199"u8;
            switch (random.Next(8))
            {
                case 0:
                    bytes.RemoveRange(at, bytes.Count - at);
                    break;
                case 1:
                    bytes.RemoveRange(at, length);
                    break;
                case 2:
                    bytes.InsertRange(at, bytes.GetRange(at, length));
                    break;
                case 3:
                    bytes[at] = 0xFF;
                    break;
                case 4:
                    bytes[at] ^= (byte)(1 << random.Next(8));
                    break;
                default:
                    bytes[at] = telling[random.Next(telling.Length)];
                    break;
            }
        }

        return [.. bytes];
    }
}
