using System.Data;
using System.Numerics;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.IO;
using Microsoft.Data.Analysis;

namespace ClusterInference.Tests.IO;

public sealed class AdapterTests
{
    [Fact]
    public void A_data_frame_keeps_its_types_and_nulls()
    {
        Dataset data = new DataFrame(
            new DoubleDataFrameColumn("x", new double?[] { 1.5, null }),
            new StringDataFrameColumn("id", ["01", null]),
            new Int64DataFrameColumn("key", new[] { 9007199254740993, 9007199254740992 }),
            new BooleanDataFrameColumn("flag", new[] { true, false }),
            new DateTimeDataFrameColumn("day", new DateTime?[] { new DateTime(2024, 2, 1), null })
        ).ToDataset();
        data["x"].ToNumbers().Should().Equal(1.5, double.NaN);
        data["id"].ToText().Should().Equal("01", null);
        data["key"].ToText().Should().Equal("9007199254740993", "9007199254740992");
        data["flag"].ToNumbers().Should().Equal(1, 0);
        data["day"].ToText().Should().Equal("2024-02-01", null);
    }

    [Fact]
    public void Whole_numbers_wider_than_64_bits_are_numbers_or_ids()
    {
        Dataset data = Dataset.FromRecords([
            new
            {
                total = new BigInteger(12),
                signed = (Int128)(-3),
                id = UInt128.MaxValue,
            },
        ]);
        (data["total"].ToNumbers()[0], data["signed"].ToNumbers()[0]).Should().Be((12, -3));
        data["id"].ToText().Should().Equal("340282366920938463463374607431768211455");
    }

    [Fact]
    public void A_data_reader_goes_by_its_values()
    {
        using var table = new DataTable();
        table.Columns.AddRange([
            new("y", typeof(decimal)),
            new("loose", typeof(object)),
            new("stray", typeof(object)),
            new("blob", typeof(byte[])),
        ]);
        table.Rows.Add(1.5m, 1, 1.5, new byte[1]);
        table.Rows.Add(DBNull.Value, 2.5, "unknown", DBNull.Value);
        table.Rows.Add(3m, DBNull.Value, 2.5, DBNull.Value);
        using DataTableReader reader = table.CreateDataReader();
        Dataset data = reader.ToDataset();
        data.ColumnNames.Should().Equal("y", "loose", "stray");
        data["y"].ToNumbers().Should().Equal(1.5, double.NaN, 3);
        data["loose"].Kind.Should().Be(ColumnKind.Number);
        data["loose"].ToNumbers().Should().Equal(1, 2.5, double.NaN);
        Expect.Refused(() => Regression.Fit(data, "y ~ stray"), "*stored as text*row 2 holds 'unknown'*");
    }
}
