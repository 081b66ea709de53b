using System.Globalization;
using ClusterInference.Data;
using ClusterInference.Results;

namespace ClusterInference.Tests.Data;

/// <summary>A column is written here as its rows, such as "1=Ash 2 3=Cedar", in which the code 2 has no label.</summary>
public sealed class LabelledCodeTests
{
    [Theory]
    [InlineData("1=Ash 2=Cedar", "1=Ash 2=Birch 3=Cedar", "0 2", WarningKind.JoinedByLabel)]
    [InlineData("1=Ash 2=Birch", "1=Ash 2=Cedar", "0 .", WarningKind.JoinedByLabel)]
    [InlineData("1=Ash 2=Birch", "3=Birch 4=Ash", "1 0", WarningKind.JoinedByLabel)]
    [InlineData("1=Ash 9 . 2", "2=Ash 9 .", "0 1 . .", WarningKind.JoinedByLabel)]
    [InlineData("1=Ash 5=Lake 6=Lake", "6=Lake 5=Lake 2=Ash", "2 1 0", WarningKind.JoinedByLabel)]
    [InlineData("1=Ash 2=Birch", "2=Birch 1=Ash", "1 0", null)]
    [InlineData("1=Lake 2=Lake 3", "2=Lake 1 3=Ash", "1 0 2", null)]
    [InlineData("1=Ash 2=Birch", "2 1", "1 0", null)]
    [InlineData("1=AL 2=AK", "2=Alaska 1=Alabama", "1 0", WarningKind.MisreadTerm)]
    [InlineData("1=2 2=3", "2 1", "1 0", WarningKind.MisreadTerm)]
    public void A_join_goes_by_label_where_the_codes_disagree(string ours, string theirs, string partners, WarningKind? note)
    {
        Dataset joined = new Dataset(Codes("k", ours)).Join(Numbered(Codes("k", theirs)), "k");
        joined["row"].ToNumbers().Should().Equal(Codes("row", partners).ToNumbers());
        IEnumerable<WarningKind?> kinds = joined.Warnings.Select(warning => (WarningKind?)warning.Kind);
        kinds.SingleOrDefault(kind => kind != WarningKind.UnmatchedRows).Should().Be(note);
    }

    [Fact]
    public void A_label_for_several_codes_is_ambiguous_and_bare_codes_settle_it()
    {
        (Dataset ours, Dataset theirs) = (new(Codes("k", "1=Lake 2=Ash")), Numbered(Codes("k", "1=Lake 2=Ashe 3=Lake")));
        Expect.Refused(() => ours.Join(theirs, "k"), "*both have k 'Lake'*ambiguous*");
        ours.With("k", "I(k)").Join(theirs, "k")["row"].ToNumbers().Should().Equal(0, 1);
    }

    [Fact]
    public void Labels_work_beside_another_key()
    {
        var ours = new Dataset(Codes("k", "1=Birch 1=Birch"), Codes("year", "2 1"));
        Dataset theirs = Numbered(Codes("k", "1=Ash 1=Ash 2=Birch 2=Birch")).With(Codes("year", "1 2 1 2"));
        ours.Join(theirs, "year", "k")["row"].ToNumbers().Should().Equal(3, 2);
    }

    [Theory]
    [InlineData("origin == destination", "1")]
    [InlineData("origin != destination", "0 2")]
    [InlineData("I(origin) == destination", "0")]
    [InlineData("origin == name", "0 1")]
    [InlineData("name != origin", "2")]
    [InlineData("size == '2'", "0")]
    [InlineData("inlist(size, '3', '10')", "1 2")]
    [InlineData("size == 2", "1")]
    public void A_filter_goes_by_label(string condition, string rows) =>
        Trips().Where(condition)["row"].ToNumbers().Should().Equal(Codes("row", rows).ToNumbers());

    [Fact]
    public void Mixing_codes_that_mean_different_things_warns() =>
        Trips()
            .With("either", "ifelse(row > 0, origin, destination)")
            .Warnings.Single()
            .Message.Should()
            .Match("ifelse() mixes the codes*'Birch' is 2 in one and 1 in the other*");

    private static Dataset Trips() =>
        Numbered(Codes("origin", "1=Ash 2=Birch 3=Cedar"))
            .With(
                Codes("destination", "1=Birch 1=Birch 2=Elm"),
                Codes("size", "1=2 2=3 3=10"),
                Column.Text("name", ["Ash", "Birch", "Elm"])
            );

    private static Dataset Numbered(Column key) => new(key, Column.Numbers("row", Enumerable.Range(0, key.Length)));

    private static Column Codes(string name, string rows)
    {
        string[][] cells = [.. rows.Split(' ').Select(cell => cell.Split('='))];
        double[] codes = Array.ConvertAll(cells, cell => cell[0] == "." ? double.NaN : double.Parse(cell[0], CultureInfo.InvariantCulture));
        string[] labels = rows.Contains('=') ? [.. cells.Select(cell => cell.ElementAtOrDefault(1))] : null;
        return new Column(name, ColumnKind.Number, codes, labels);
    }
}
