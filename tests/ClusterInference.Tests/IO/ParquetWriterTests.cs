using System.Globalization;
using ClusterInference.Data;
using ClusterInference.IO;

namespace ClusterInference.Tests.IO;

/// <summary>Files from Arrow, DuckDB, polars and fastparquet. The expected values are the rules of Fixtures/make_parquet.py.</summary>
public sealed class ParquetWriterTests
{
    private static readonly string[] Cities = ["São Paulo", "São Luís", "Sãp", "Zürich", "Zürichberg", "東京", "東北"];

    public static TheoryData<string> Forms =>
        [
            "arrow_v1_plain_none",
            "arrow_v1_dictionary_snappy",
            "arrow_v1_delta_brotli",
            "arrow_v1_int96_gzip",
            "arrow_v2_dictionary_lz4",
            "arrow_v2_delta_zstd",
            "arrow_v2_split_gzip",
            "duckdb_v1_lz4",
            "duckdb_v2_brotli",
            "polars_zstd",
            "fastparquet_gzip",
        ];

    [Theory]
    [MemberData(nameof(Forms))]
    public void Every_form_of_a_table_gives_the_same_values(string form)
    {
        Dataset data = Read(form);
        static IEnumerable<T> Rows<T>(Func<long, T> rule, T absent) => Enumerable.Range(0, 200).Select(i => i % 11 == 3 ? absent : rule(i));
        void Numbers(string name, Func<long, double> rule) => data[name].ToNumbers().Should().Equal(Rows(rule, double.NaN), name);
        void Texts(string name, Func<long, string> rule) => data[name].ToText().Should().Equal(Rows(rule, null), name);
        Numbers("flag", i => i % 3 == 0 ? 1 : 0);
        Numbers("tiny", i => i - 100);
        Numbers("spread", i => i * 1103515245 % 4000000000 - 2000000000);
        Numbers("unsigned", i => 4000000000 + i);
        Numbers("long", i => (i - 50) * 1e12);
        Numbers("single", i => (float)(i % 10 / 10.0));
        Numbers("double", i => i / 8.0);
        Numbers("money", i => (i - 100) / 100.0);
        Numbers("fine", i => (110 + i % 7) / 100.0);
        Numbers("day", i => i - 31);
        Numbers("moment", i => (1001 * i - 86_400) / 86_400.0);
        Texts("id", i => ((1L << 53) + i).ToString(CultureInfo.InvariantCulture));
        Texts("single", i => i % 10 == 0 ? "0" : $"0.{i % 10}");
        Texts("city", i => Cities[i % 7]);
        data["required"].ToNumbers().Should().Equal(Enumerable.Range(0, 200).Select(i => (double)i));
        (data["day"].Kind, data["moment"].Kind).Should().Be((ColumnKind.Date, ColumnKind.Date));
    }

    [Theory]
    [InlineData("arrow", "half", ColumnKind.Number, "0.3", "-2.5")]
    [InlineData("arrow", "vast", ColumnKind.Number, "1.1111111111111112", "-0.07")]
    [InlineData("arrow", "decimal_id", ColumnKind.Text, "1000000000000000000000000000001", "1000000000000000")]
    [InlineData("arrow", "nothing", ColumnKind.Number, null, null)]
    [InlineData("arrow", "code", ColumnKind.Text, "CA", "TX")]
    [InlineData("arrow", "latin", ColumnKind.Text, "446FF161", "Ana")]
    [InlineData("arrow", "blob", ColumnKind.Text, "0100", "0200")]
    [InlineData("arrow", "uuid", ColumnKind.Text, "00000000-0000-0000-0000-000000000001", "80000000-0000-0000-0000-000000000000")]
    [InlineData("arrow", "json", ColumnKind.Text, "{\"a\":1}", "[]")]
    [InlineData("arrow", "zoned", ColumnKind.Date, "1970-01-01", "1970-01-02")]
    [InlineData("arrow", "año.fiscal", ColumnKind.Number, "1", "2")]
    [InlineData("polars", "level", ColumnKind.Text, "b", "a")]
    [InlineData("polars", "wide", ColumnKind.Text, "41000000000000000000000000000000", "42000000000000000000000000000000")]
    public void Rarer_types_are_read(string writer, string name, ColumnKind kind, string? first, string? last)
    {
        Column column = Read($"types_{writer}")[name];
        column.Kind.Should().Be(kind);
        column.ToText().Should().Equal(first, null, last);
    }

    [Theory]
    [InlineData("arrow", "far", "row 3 is infinite or outside the years")]
    [InlineData("arrow", "map", "lists, records")]
    [InlineData("arrow", "blob", "raw bytes")]
    [InlineData("polars", "wide", "raw bytes")]
    [InlineData("duckdb", "day", "infinite")]
    [InlineData("duckdb", "moment", "infinite")]
    [InlineData("duckdb", "nanos", "infinite")]
    public void What_is_no_number_is_refused_by_name(string writer, string name, string cause)
    {
        Dataset data = Read($"types_{writer}");
        Expect.Refused(() => data[name].ToNumbers(), $"*'{name}'*{cause}*");
    }

    [Fact]
    public void Half_precision_is_compared_at_its_own() =>
        Read("types_arrow").Where("half == 0.3")["half"].ToNumbers().Should().Equal(1229 / 4096.0);

    [Theory]
    [InlineData("arrow_v1_plain_none")]
    [InlineData("arrow_v2_dictionary_lz4")]
    public void A_flipped_bit_under_a_checksum_refuses_its_column_alone(string form)
    {
        byte[] bytes = File.ReadAllBytes(Files.Fixture($"writers/{form}.parquet"));
        Dataset sound = Read(form);
        bytes[bytes.AsSpan().IndexOf("São"u8)] ^= 1;
        Dataset data = ParquetFile.ReadStream(new MemoryStream(bytes));
        Expect.Refused(() => data["city"], "*'city'*damaged*checksum*");
        data["double"].ToNumbers().Should().Equal(sound["double"].ToNumbers());
    }

    private static Dataset Read(string form) => ParquetFile.Read(Files.Fixture($"writers/{form}.parquet"));
}
