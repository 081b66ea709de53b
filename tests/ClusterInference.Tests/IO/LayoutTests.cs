using System.IO.Compression;
using System.Reflection;
using System.Runtime.Loader;
using System.Text;
using ClusterInference.Data;
using ClusterInference.IO;

namespace ClusterInference.Tests.IO;

public sealed class LayoutTests
{
    [Theory]
    [InlineData("", "*empty*")]
    [InlineData("a,b\n", "*no rows of data*")]
    [InlineData("a,b,c\n1,2,3\n4,5\n6,7,8", "*line 3*2 fields*line 1 has 3*")]
    [InlineData("a,b,c\n1,2,3\n4,5,6\nAlab", "*line 4*1 fields*")]
    [InlineData("a,b,c\n1,2,3\n4,5,5,\n6,7,8", "*line 3*4 fields*")]
    [InlineData("a,b\n1,5,2\n2,5,3", "*line 2*3 fields*")]
    [InlineData("a,b\n\"two\r\nlines\",1\n\n2,3,4\n5,6", "*line 5*")]
    [InlineData("a,b\n1,2\n\"open,3\n4,5", "*quote*line 3*not closed*")]
    [InlineData("a,b\n\"open,3\n\"next\",5", "*quote*line 2*not closed*")]
    [InlineData("a,b,a\n1,2,3", "*Two columns are named 'a'*")]
    [InlineData("1,2\n3,4", "*line 1*HeaderLine*")]
    [InlineData("Ohio,2.5\nUtah,4.5", "*line 1*HeaderLine*")]
    [InlineData("a,b\n1,2\na,b\n3,4", "*repeated on line 3*")]
    [InlineData("a,b\nOhio,2\nUtah,3\nTotal,5", "*'Total' on line 4*")]
    [InlineData("a,b;c\n1,2;3", "*ambiguous*Delimiter*")]
    [InlineData("a,b\n1,\0\0\0\0\0\0", "*binary*")]
    [InlineData("<!DOCTYPE html>\n<p>Not found", "*web page*")]
    public void A_file_that_is_not_one_table_is_refused(string text, string message) => Expect.Refused(() => Files.Use(text), message);

    [Theory]
    [InlineData(",x\n0,5\n1,6", "column1|x")]
    [InlineData("\"\",\"x\"\n\"1\",5\n\"2\",6", "column1|x")]
    [InlineData("Title\n\n,x,,\n,5,,\n,6,,", "x")]
    [InlineData("x,y\n5,1,\n6,2,", "x|y")]
    [InlineData("x\n5\n\n6\n\u001A", "x")]
    [InlineData("x,1990,1991\n5,1,2\n6,3,4", "x|1990|1991")]
    [InlineData("x;a, b\n5;c\n6;d", "x|a, b")]
    [InlineData("x,y\n5,a;b\n6,c;d\nNote: rounded,", "x|y")]
    public void The_table_is_found(string text, string names)
    {
        Dataset data = Files.Read(text);
        data.ColumnNames.Should().Equal(names.Split('|'));
        data["x"].ToNumbers().Should().Equal(5, 6);
    }

    [Fact]
    public void Quotes_protect_delimiters_quotes_and_line_ends() =>
        Files.Read("a,b\n\"x, \"\"y\"\"\nz\",1\n5\" pipe,2\n=\"007\",3")["a"].ToText().Should().Equal("x, \"y\"\nz", "5\" pipe", "007");

    [Fact]
    public void Options_override_the_layout()
    {
        Files.Read("\"Odd\" title,b\nx,y\n1,2", new() { HeaderLine = 2 }).ColumnNames.Should().Equal("x", "y");
        Files.Read("1,2\n3,4", new() { HeaderLine = 0 })["column2"].ToNumbers().Should().Equal(2, 4);
        Files.Read("a,b;c\n1,2;3", new() { Delimiter = ';' })["a,b"].ToNumbers().Should().Equal(1.2);
        Files.Read("a,b\nBP,2\nTotal,5", new() { TextColumns = ["a"] }).RowCount.Should().Be(2);
    }

    [Fact]
    public void Bad_options_are_named()
    {
        Expect.Refused(() => Files.Read("a\n1", new() { HeaderLine = 9 }), "*HeaderLine*is 9*past the end*");
        Expect.Refused(() => Files.Read("a\n1", new() { HeaderLine = -1 }), "*HeaderLine*out of range*");
        Expect.Refused(() => Files.Read("a\n1", new() { Delimiter = '"' }), "*Delimiter*");
        Expect.Refused(() => Files.Read("a\n1", new() { DateOrder = (DateOrder)7 }), "*DateOrder*");
        Expect.Refused(() => Files.Read("a\n1", new() { TextColumns = ["b"] }), "*no column 'b'*");
    }

    [Fact]
    public void Encodings_are_detected_or_declared_and_never_mixed()
    {
        Files.Read([.. "a,b\n"u8, 0x8A, 0xF1, .. ",1"u8])["a"].ToText().Should().Equal("Šñ");
        Files
            .Read([.. "a,b\n"u8, 0xCC, 0xE8, 0xF0, .. ",1"u8], new() { Encoding = CodePagesEncodingProvider.Instance.GetEncoding(1251) })[
                "a"
            ]
            .ToText()
            .Should()
            .Equal("Мир");
        Expect.Refused(() => Files.Read([.. "a,b\n"u8, 0xCE, 0xEC, 0xF1, 0xEA, .. ",1"u8]), "*line 2*Encoding*");
        Expect.Refused(() => Files.Read([.. "a,b\nñ,1\n"u8, 0xF1, .. ",2"u8]), "*not valid utf-8*Encoding*");
    }

    [Fact]
    public void Paths_that_cannot_be_read_are_named()
    {
        Expect.Refused(() => DataFile.Read(Files.Fixture("absent.csv")), "There is no file*absent.csv*");
        Expect.Refused(() => DataFile.Read(TestData.Root), "*is a folder*");
        Expect.Refused(() => DataFile.Read(""), "*cannot be opened*");
    }

    [Fact]
    public void A_stream_need_not_seek_and_stays_open()
    {
        var packed = new MemoryStream();
        using (var writer = new GZipStream(packed, CompressionMode.Compress))
            writer.Write("a,b\n1,2"u8);
        using var stream = new GZipStream(new MemoryStream(packed.ToArray()), CompressionMode.Decompress);
        DataFile.ReadStream(stream)["b"].ToNumbers().Should().Equal(2);
        stream.CanRead.Should().BeTrue();
    }

    [Fact]
    public void Reading_can_be_cancelled() =>
        FluentActions
            .Invoking(() => DataFile.Read(TestData.CountiesPath, null, new CancellationToken(true)))
            .Should()
            .Throw<OperationCanceledException>();

    [Fact]
    public void Reading_a_CSV_loads_no_other_package()
    {
        var context = new RecordingContext();
        MethodInfo read = context
            .LoadFromAssemblyPath(typeof(DataFile).Assembly.Location)
            .GetType(typeof(DataFile).FullName)
            .GetMethod(nameof(DataFile.Read));
        read.Invoke(null, [TestData.CountiesPath, null, CancellationToken.None]);
        context.Assemblies.Select(assembly => assembly.GetName().Name).Should().BeEquivalentTo("ClusterInference", "ClusterInference.IO");
    }

    private sealed class RecordingContext : AssemblyLoadContext
    {
        protected override Assembly Load(AssemblyName name) =>
            Path.Combine(AppContext.BaseDirectory, name.Name + ".dll") is var path && File.Exists(path) ? LoadFromAssemblyPath(path) : null;
    }
}
