using System.Globalization;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.IO;

namespace ClusterInference.Tests.IO;

public sealed class CellTests
{
    [Theory]
    [InlineData("x,y\n1.234,1\n2,2", 1.234)]
    [InlineData("x;y\n1.234;1\n2.5;2", 1.234)]
    [InlineData("x;y\n1.234;1,5\n2;2", 1234)]
    [InlineData("x;y\n1,234;1,5\n2;2", 1.234)]
    [InlineData("x,y\n\"1,234\",1.5\n2,2", 1234)]
    [InlineData("x;y\n1.234;1\n1.234.567;2", 1234)]
    [InlineData("x;y\n0,123;1\n2;2", 0.123)]
    [InlineData("x;y\n1234,567;1\n2;2", 1234.567)]
    [InlineData("x\ty\n12,34,567.5\t1", 1234567.5)]
    [InlineData("x;y\n1'234.5;1", 1234.5)]
    [InlineData("x;y\n\u22121,5E\u22122;1", -0.015)]
    [InlineData("x,y\n51.6%,1", 0.516)]
    [InlineData("x,y\n\"-$1,234.50\",1", -1234.5)]
    [InlineData("x;y\n1.234,50 €;1", 1234.5)]
    [InlineData("x,y\n+.5,1", 0.5)]
    [InlineData("x,y\n-Inf,1", double.NegativeInfinity)]
    [InlineData("x,y\n.b,1\n2,2", double.NaN)]
    [InlineData("x,y\nTRUE,1\nNA,2\nFALSE,3", 1)]
    public void Numbers_are_read_by_the_evidence_in_the_file(string text, double first)
    {
        Column column = Files.Read(text)["x"];
        column.Kind.Should().Be(ColumnKind.Number);
        column.ToNumbers()[0].Should().Be(first);
    }

    [Theory]
    [InlineData("x;y\n7;1\n1.234;2", "1.234", 1.234)]
    [InlineData("x\ty\n7\t1\n1,234\t2", "1,234", 1234)]
    [InlineData("x,y\n7,1\n\"1,234\",2", "1,234", 1234)]
    public void An_ambiguous_number_names_the_option_that_settles_it(string text, string value, double withPoint)
    {
        Expect.Refused(() => Files.Use(text), $"*'x' holds '{value}' on line 3*ambiguous*DecimalMark*");
        Files.Read(text, new() { DecimalMark = DecimalMark.Point })["x"].ToNumbers().Should().Equal(7, withPoint);
        Files.Read(text, new() { DecimalMark = DecimalMark.Comma })["x"].ToNumbers().Should().Equal(7, withPoint == 1234 ? 1.234 : 1234);
    }

    [Theory]
    [InlineData("x;y;z\n1.234;1,5;1.5")]
    [InlineData("x;y\n1.234;1.5\n1,5;2.5")]
    [InlineData("x,y\n1.234,1\n\"1,5\",2")]
    public void One_odd_cell_never_multiplies_a_column_by_a_thousand(string text) =>
        Expect.Refused(() => Files.Use(text), "*'1.234' on line 2*ambiguous*");

    [Fact]
    public void Numbers_are_the_very_doubles_that_the_runtime_parses() =>
        Expect.ForSeeds(seed =>
        {
            var random = new Random(seed);
            string[] cells =
            [
                .. Enumerable
                    .Range(0, 2000)
                    .Select(_ =>
                        ((random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-5, 14))).ToString(
                            "G" + random.Next(1, 18),
                            CultureInfo.InvariantCulture
                        )
                    ),
            ];
            double[] expected = [.. cells.Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
            string text = "x;y\n" + string.Concat(cells.Select(cell => cell + ";1\n"));
            Files.Read(text)["x"].ToNumbers().Should().Equal(expected);
            Files.Read(text.Replace('.', ','))["x"].ToNumbers().Should().Equal(expected);
        });

    [Theory]
    [InlineData("1.5|two|3", "'two' on line 3*not a number")]
    [InlineData("1.5|hidden|hidden|hidden|2", "'hidden' on line 3")]
    [InlineData("1.5|2,5|3.5", "'2,5' on line 3*decimal mark")]
    [InlineData("5%|0.06", "'0.06' on line 3*unit")]
    [InlineData("$5|€6", "'€6' on line 3*unit")]
    [InlineData("5 kg|6 kg", "'5 kg' on line 2")]
    [InlineData("EUR 5.25|EUR 6.50", "'EUR 5.25' on line 2")]
    [InlineData("1|(2)|<3", "'(2)' on line 3")]
    [InlineData("1|-|3", "'-' on line 3")]
    [InlineData("12.5|1,23,4", "'1,23,4' on line 3")]
    [InlineData("a|#REF!|b", "'#REF!' on line 3*spreadsheet error")]
    [InlineData("10.5|08.5", "'08.5' on line 3*id")]
    [InlineData("2024-01-31|2024-02-31", "'2024-02-31' on line 3*not a date")]
    [InlineData("2024-01-31|soon", "'soon' on line 3*not a date")]
    public void Numbers_gone_wrong_never_become_dummies(string cells, string message) =>
        Expect.Refused(() => Regression.Fit(OneColumn(cells), "y ~ x"), $"*{message}*");

    [Theory]
    [InlineData("01|1|10")]
    [InlineData("9007199254740993|9007199254740992")]
    [InlineData("District 1|District 2")]
    [InlineData("18-24|25-34|65+")]
    [InlineData("Nan|Phrae|None")]
    [InlineData("2024Q1|2024Q2")]
    public void Ids_and_categories_stay_as_written(string cells)
    {
        Column column = OneColumn(cells)["x"];
        (column.Kind, column.NumberFault).Should().Be((ColumnKind.Text, null));
        column.ToText().Should().Equal(cells.Split('|'));
    }

    [Theory]
    [InlineData("north|NA|south", null)]
    [InlineData("M|NA|F", null)]
    [InlineData("\"EU\"|NA|\"AS\"", null)]
    [InlineData("\"EU\"|\"NA\"|\"AS\"", "NA")]
    [InlineData("01|NA|02", null)]
    public void NA_among_words_is_missing_unless_quoted(string cells, string? expected) =>
        OneColumn(cells)["x"].ToText()[1].Should().Be(expected);

    [Fact]
    public void NA_among_codes_needs_an_option()
    {
        Expect.Refused(() => OneColumn("EU|NA|APAC")["x"], "*'NA' on line 3*TextColumns*MissingValues*");
        OneColumn("EU|NA|APAC", new() { TextColumns = ["X"] })["x"].ToText().Should().Equal("EU", "NA", "APAC");
        OneColumn("EU|NA|APAC", new() { MissingValues = ["NA"] })["x"].ToText().Should().Equal("EU", null, "APAC");
    }

    [Fact]
    public void Declared_missing_values_match_by_spelling_or_value() =>
        OneColumn("1|-99|-99.0|refused", new() { MissingValues = ["-99", "refused"] })["x"]
            .ToNumbers()
            .Should()
            .Equal(1, double.NaN, double.NaN, double.NaN);

    [Theory]
    [InlineData("2024-02-01", "2024-02-01")]
    [InlineData("2024/2/1", "2024-02-01")]
    [InlineData("01/02/2024|13/02/2024", "2024-02-01")]
    [InlineData("1/2/2024|NA|1/13/2024", "2024-01-02")]
    [InlineData("01.02.2024|28.02.2024", "2024-02-01")]
    [InlineData("01/01/2024|01/01/2025", "2024-01-01")]
    [InlineData("12/31/99", "1999-12-31")]
    [InlineData("01feb2024", "2024-02-01")]
    [InlineData("1-Feb-24", "2024-02-01")]
    [InlineData("February 1, 2024", "2024-02-01")]
    [InlineData("2024-02-01T00:30:00+01:00", "2024-01-31 23:30:00")]
    [InlineData("2024-02-01 13:45:10.000", "2024-02-01 13:45:10")]
    [InlineData("2/13/2024 1:45 PM", "2024-02-13 13:45:00")]
    public void Dates_are_read_in_the_order_that_fits(string cells, string first)
    {
        Column column = OneColumn(cells)["x"];
        (column.Kind, column.ToText()[0]).Should().Be((ColumnKind.Date, first));
    }

    [Theory]
    [InlineData("01/02/2024", DateOrder.DayMonthYear, "2024-02-01")]
    [InlineData("01/02/2024", DateOrder.MonthDayYear, "2024-01-02")]
    [InlineData("01/02/03", DateOrder.YearMonthDay, "2001-02-03")]
    public void An_ambiguous_date_names_the_option_that_settles_it(string cell, DateOrder order, string expected)
    {
        Expect.Refused(() => OneColumn(cell)["x"], $"*'{cell}' on line 2*ambiguous*DateOrder*");
        OneColumn(cell, new() { DateOrder = order })["x"].ToText().Should().Equal(expected);
    }

    [Fact]
    public void Dates_serve_as_a_panels_time()
    {
        Dataset data = Files
            .Read("unit,day,y\na,31/01/2024,1\na,29/02/2024,2\na,31/03/2024,4\na,30/04/2024,8\na,30/06/2024,5\n")
            .WithPanel("unit", "day");
        Regression.Fit(data, "y ~ lag(y, 1)").Rows.Should().Equal(1, 2, 3);
    }

    private static Dataset OneColumn(string cells, DataFileOptions options = null) =>
        Files.Read("x\ty\n" + string.Concat(cells.Split('|').Select((cell, row) => $"{cell}\t{row}\n")), options);
}
