using System.Data;
using ClusterInference.Data;
using ClusterInference.IO;
using Microsoft.Data.Analysis;

namespace ClusterInference.Tests.Data;

/// <summary>Single-precision numbers and decimals act as the digits that were written, whatever they come from.</summary>
public sealed class PrecisionTests
{
    private static readonly float[] Doses = [0.1f, 0.3f, 0.7f, 1.1f];

    private static Dataset Data =>
        new(Column.Numbers("dose", Doses), Column.Numbers("row", [0, 1, 2, 3]), Column.Numbers("wide", [0.1, 0.3, 0.6, 1.2]));

    [Fact]
    public void Every_source_keeps_the_precision()
    {
        using var table = new DataTable { Columns = { new DataColumn("dose", typeof(float)) } };
        Array.ForEach(Doses, dose => table.Rows.Add(dose));
        using DataTableReader reader = table.CreateDataReader();
        Dataset[] sources =
        [
            Data,
            reader.ToDataset(),
            new DataFrame(new SingleDataFrameColumn("dose", Doses)).ToDataset(),
            Dataset.FromRecords(Doses.Select(dose => new { dose = (float?)dose })),
        ];
        foreach (Dataset data in sources)
        {
            data.Where("dose <= 0.3")["dose"].ToText().Should().Equal("0.1", "0.3");
            data["dose"].ToNumbers().Should().Equal(Doses.Select(dose => (double)dose));
        }

        Dataset halves = Dataset.FromRecords(Doses.Select(dose => new { dose = (Half)dose }));
        halves.Where("dose >= 0.7")["dose"].ToText().Should().Equal("0.7", "1.1");
    }

    [Theory]
    [InlineData("dose == 0.3", 1)]
    [InlineData("dose == '0.3'", 1)]
    [InlineData("dose == 0.30000001192092896", 1)]
    [InlineData("dose != 0.3", 0, 2, 3)]
    [InlineData("0.7 <= dose", 2, 3)]
    [InlineData("dose > 0.3", 2, 3)]
    [InlineData("dose < 0.7", 0, 1)]
    [InlineData("inlist(dose, 0.1, 0.7)", 0, 2)]
    [InlineData("dose == wide", 0, 1)]
    [InlineData("(dose) == 0.1 + 0.2", 1)]
    [InlineData("-dose >= -0.3", 0, 1)]
    [InlineData("abs(dose) <= 0.3", 0, 1)]
    [InlineData("10 * dose >= 7", 2, 3)]
    [InlineData("dose - 0.3 == 0", 1)]
    [InlineData("floor(10 * dose) == 7", 2)]
    [InlineData("min(dose, 0.3) == 0.3", 1, 2, 3)]
    [InlineData("ifelse(row > 0, dose, 0.3) == 0.3", 0, 1)]
    public void A_filter_acts_on_the_written_digits(string condition, params int[] rows) =>
        Data.Where(condition)["row"].ToNumbers().Should().Equal(rows.Select(row => (double)row));

    [Fact]
    public void Whole_numbers_are_never_rounded()
    {
        var data = new Dataset(Column.Numbers("n", new[] { 0f, 1f, 16777216f, 123456792f }));
        data["n"].ToText().Should().Equal("0", "1", "16777216", "123456792");
        data.Where("n != 16777217").RowCount.Should().Be(4);
        data.Where("n > 0.99999999").RowCount.Should().Be(3);
        data.Where("n >= 1e-50 & n < 1e50").RowCount.Should().Be(3);
        Column.Numbers("n", [16777217L]).ToNumbers().Should().Equal(16777217);
    }

    [Fact]
    public void Doubles_keep_every_digit() =>
        new Dataset(Column.Numbers("x", [0.3, 0.3f])).Where("x > 0.3")["x"].ToText().Should().Equal("0.30000001192092896");

    [Fact]
    public void The_meaning_outlasts_new_columns_filters_joins_and_saving()
    {
        Dataset doses = Data.With("copy", "dose").With("tenfold", "10 * dose").Where("row > 0").Rename("copy", "same");
        Dataset joined = new Dataset(Column.Numbers("row", [2, 1, 0])).Join(doses, "row").Where("tenfold >= 7 | same == 0.3");
        using var text = new StringWriter();
        joined.SelectColumns("same", "tenfold").WriteCsv(text);
        text.ToString().Should().Be("\"same\",\"tenfold\"\n0.7,7\n0.3,3\n");
    }

    [Fact]
    public void A_key_meets_doubles_and_text_at_its_own_precision()
    {
        Dataset singles = Data.SelectColumns("dose", "row");
        foreach (Column key in (Column[])[Column.Numbers("dose", [0.7, 0.1, 0.3f]), Column.Text("dose", ["0.70", "0.1", "0.3"])])
        {
            var other = new Dataset(key, Column.Numbers("z", [7, 1, 3]));
            singles.Join(other, "dose")["z"].ToNumbers().Should().Equal(1, 3, 7, double.NaN);
            other.Join(singles, "dose")["row"].ToNumbers().Should().Equal(2, 0, 1);
        }
    }

    [Theory]
    [InlineData("C(dose, ref = .30)")]
    [InlineData("C(dose, ref = 0.30000001192092896)")]
    [InlineData("C(10 * dose, ref = 3)")]
    public void A_reference_level_is_found_in_any_spelling(string term) =>
        Data.SelectRows([0, 1, 2, 3, 0, 1, 2, 3])
            .With(Column.Numbers("y", [1, 5, 2, 2, 1, 7, 3, 4]))
            .Fit($"y ~ {term}")["(Intercept)"]
            .ShouldBeNear(6);

    [Fact]
    public void Lags_follow_single_precision_times_and_values()
    {
        Dataset panel = Data.With(Column.Numbers("t", new[] { 0.1f, 1.1f, 2.1f, 3.1f }), Column.Numbers("id", [1, 1, 1, 1]));
        panel.WithPanel("id", "t").Where("lag(dose) <= 0.3")["row"].ToNumbers().Should().Equal(1, 2);
    }

    [Fact]
    public void A_decimal_is_the_nearest_double_however_many_zeros_it_has()
    {
        decimal[] prices = [.. Enumerable.Range(100, 100).Select(cents => cents / 100m * 1.0000000000000000000000m)];
        Dataset data = Dataset.FromRecords(prices.Select(price => new { price, id = 9007199254740993.00m }));
        data["price"].ToNumbers().Should().Equal(Enumerable.Range(100, 100).Select(cents => cents / 100.0));
        data["id"].ToText()[0].Should().Be("9007199254740993");
    }
}
