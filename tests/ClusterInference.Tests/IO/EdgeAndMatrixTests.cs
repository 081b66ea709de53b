using ClusterInference.Data;
using ClusterInference.IO;
using ClusterInference.Spatial;

namespace ClusterInference.Tests.IO;

public sealed class EdgeAndMatrixTests
{
    [Theory]
    [InlineData("from,to\n01,NA\nNA,1")]
    [InlineData("Borders\nSource;Target\n01;NA\nNA;1")]
    [InlineData("01,NA\nNA,1")]
    [InlineData("# a comment\n01\tNA\nNA\t1")]
    [InlineData("01 NA\nNA  1")]
    [InlineData(",left,right\n0,01,NA\n1,NA,1")]
    public void Edges_keep_their_ids_and_their_first_row(string text) => Edges(text).Should().Equal(("01", "NA"), ("NA", "1"));

    [Fact]
    public void Two_numbers_are_an_edge() => Edges("1,2\n3,4").Should().Equal(("1", "2"), ("3", "4"));

    [Theory]
    [InlineData("from,to,weight\n1,2,0.5\n3,4,", "weight")]
    [InlineData("year,Target,Source\n1990,2,1\n1990,4,3", "year")]
    [InlineData("1 2 0.5\n3 4 7", "column 3")]
    [InlineData(",i,j,w\n0,1,2,9\n1,3,4,9", "w")]
    public void Further_columns_are_named_and_left_out(string text, string extra)
    {
        Edges(text).Should().Equal(("1", "2"), ("3", "4"));
        Edges(text).Should().BeOfType<LinkList>().Which.ExtraColumns.Should().Equal(extra);
    }

    [Theory]
    [InlineData("a,b\nc,d")]
    [InlineData("source,target\ntarget,sink")]
    public void A_doubtful_first_row_needs_the_option(string text)
    {
        Expect.Refused(() => Edges(text), "*line 1*header or the first edge*HeaderLine*");
        Edges(text, new() { HeaderLine = 0 }).Should().HaveCount(2);
        Edges(text, new() { HeaderLine = 1 }).Should().HaveCount(1);
    }

    [Theory]
    [InlineData("from,to\na,b\na,c\nb,c,d", 4)]
    [InlineData("from,to\na,b\nc,", 3)]
    [InlineData("a\na,b\nb,c", 1)]
    public void A_row_that_is_not_a_pair_is_refused(string text, int line) =>
        Expect.Refused(() => Edges(text), $"*line {line}*not a pair*");

    [Theory]
    [InlineData(",01,b,c\n01,0,1.5,2\nb,1.5,0,3\nc,2,3,0")]
    [InlineData("Distances\nid;01;b;c\n01;0;1,5;2\nb;1,5;0;3\nc;2;3;0\n\nIn km")]
    [InlineData("\"01\" \"b\" \"c\"\n\"01\" 0 1.5 2\n\"b\" 1.5 0 3\n\"c\" 2 3 0")]
    [InlineData("01,b,c\n0,1.5,2\n1.5,0,3\n2,3,0")]
    [InlineData(",01,b,c\nc,2,3,0\n01,0,1.5,2\nb,1.5,0,3")]
    public void A_matrix_is_read_with_its_ids(string text)
    {
        DissimilarityMatrix matrix = Matrix(text);
        matrix.Ids.Should().Equal("01", "b", "c");
        (matrix[0, 1], matrix[0, 2], matrix[2, 1]).Should().Be((1.5, 2, 3));
    }

    [Fact]
    public void A_matrix_without_ids_needs_the_option()
    {
        const string Text = "0,1,2\n1,0,3\n2,3,0";
        Expect.Refused(() => Matrix(Text), "*HeaderLine to 0*");
        Matrix(Text, new() { HeaderLine = 0 }).Ids.Should().Equal("1", "2", "3");
    }

    [Theory]
    [InlineData(",a,b,c\na,0,1,2\nb,1,0,3", "*line 2*")]
    [InlineData(",a,b\na,0,1\nb,1,0\nc,2,3", "*not square*")]
    [InlineData(",a,b\na,0,1\nc,1,0", "*id 'b'*no row*")]
    [InlineData(",a,b\na,0,far\nb,1,0", "*'far' on line 2*")]
    [InlineData(",a,b\na,0,\nb,1,0", "*line 2*both triangles*")]
    [InlineData(",a,b\na,0,NA\nb,1,0", "*row a, column b is NaN*")]
    [InlineData(",a,b\na,0,1\nb,2,0", "*not symmetric*row b, column a is 2*")]
    [InlineData(",a,a\na,0,0\na,0,0", "*distinct ids*")]
    public void A_bad_matrix_is_refused(string text, string message) => Expect.Refused(() => Matrix(text), message);

    [Fact]
    public void A_matrix_past_the_limit_is_refused_by_its_header() =>
        Expect.Refused(() => Matrix("id," + string.Join(',', Enumerable.Range(1, 10_001))), "*10,001 places*limit is 10,000*");

    private static IReadOnlyList<(string From, string To)> Edges(string text, DataFileOptions options = null) =>
        Files.WithFile(text, path => DataFile.ReadEdges(path, options));

    private static DissimilarityMatrix Matrix(string text, DataFileOptions options = null) =>
        Files.WithFile(text, path => DataFile.ReadDissimilarities(path, options));
}
