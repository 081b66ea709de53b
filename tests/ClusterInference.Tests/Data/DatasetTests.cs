using ClusterInference.Data;

namespace ClusterInference.Tests.Data;

public class DatasetTests
{
    [Fact]
    public void Records_become_typed_columns()
    {
        Dataset data = Dataset.FromRecords([
            new
            {
                Wage = (double?)1.5,
                Union = true,
                Town = "Ayr",
                Day = new DateOnly(1970, 1, 3),
                Id = 9007199254740993,
            },
            new
            {
                Wage = (double?)null,
                Union = false,
                Town = "",
                Day = new DateOnly(1970, 2, 1),
                Id = 9007199254740992,
            },
        ]);
        data["wage"].ToNumbers().Should().Equal(1.5, double.NaN);
        data["union"].ToNumbers().Should().Equal(1, 0);
        data["town"].ToText().Should().Equal("Ayr", null);
        data["day"].ToNumbers().Should().Equal(2, 31);
        data["id"].ToText().Should().Equal("9007199254740993", "9007199254740992");
    }

    [Fact]
    public void A_column_keeps_its_own_copy()
    {
        double[] values = [1, 2];
        Column column = Column.Numbers("x", values);
        values[0] = column.ToNumbers()[1] = 9;
        column.ToNumbers().Should().Equal(1, 2);
    }

    [Fact]
    public void Malformed_tables_and_ambiguous_names_are_refused()
    {
        Expect.Refused(() => new Dataset(Column.Numbers("x", [1]), Column.Numbers("y", [1, 2])), "*'y' has 2 rows*'x' has 1*");
        Expect.Refused(() => new Dataset(Column.Numbers("x", [1]), Column.Numbers("x", [1])), "*Two columns*'x'*");
        Expect.Refused(() => new Dataset(Column.Numbers("ab", [1]), Column.Numbers("AB", [1]))["Ab"], "*could mean*'ab', 'AB'*");
        Expect.Refused(() => new Dataset(Column.Numbers("x11", [1]))["x1_1"], "*no column 'x1_1'*");
    }

    [Fact]
    public void Ids_are_categories_as_written()
    {
        Partition partition = Partition.FromLabels(["1", "01", "1", "b"]);
        partition.Labels.Should().Equal("01", "1", "b");
        partition.Assignments.Should().Equal(1, 0, 1, 2);
        Partition.FromLabels(["Treated", "control"]).Labels.Should().Equal("control", "Treated");
        partition.Sizes.Should().Equal(1, 2, 1);
        Partition.FromLabels([2_000_000_000, -7, 2_000_000_000]).Labels.Should().Equal("-7", "2000000000");
    }

    [Fact]
    public void Two_way_cells_are_keyed_on_pairs() =>
        Partition.FromLabels(["1", "11", "a^", "a"]).Cross(Partition.FromLabels(["11", "1", "b", "^b"])).ClusterCount.Should().Be(4);
}
