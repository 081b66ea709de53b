using System.Text;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.IO;

namespace ClusterInference.Tests.IO;

/// <summary>Reads text, bytes and fixtures as a user's file would be read.</summary>
internal static class Files
{
    public static string Fixture(string name) => Path.Combine(TestData.Root, "tests", "ClusterInference.Tests", "IO", "Fixtures", name);

    public static Dataset Read(string text, DataFileOptions options = null) => Read(Encoding.UTF8.GetBytes(text), options);

    public static Dataset Read(byte[] bytes, DataFileOptions options = null) => DataFile.ReadStream(new MemoryStream(bytes), options);

    /// <summary>Reads a file and asks for each column, which is when a doubt about one is raised.</summary>
    public static Column[] Use(string text) => Read(text) is var data ? [.. data.ColumnNames.Select(name => data[name])] : null;

    public static T WithFile<T>(string text, Func<string, T> read)
    {
        string path = Path.GetTempFileName();
        try
        {
            File.WriteAllText(path, text);
            return read(path);
        }
        finally
        {
            File.Delete(path);
        }
    }

    /// <summary>Every hundredth county, which the fixtures hold. The coefficient is from R's lm.</summary>
    public static void ShouldHoldTheCountySample(this Dataset data)
    {
        string[][] rows =
        [
            .. File.ReadLines(TestData.CountiesPath).Skip(1).Where((_, row) => row % 100 == 0).Select(line => line.Split(',')),
        ];
        data["fips"].ToText().Should().Equal(rows.Select(row => row[0]));
        data["state"].ToText().Should().Equal(rows.Select(row => row[1]));
        Regression.Fit(data, TestData.CountyFormula)["college"].ShouldBeNear(0.7266228863630, 1e-10);
    }
}
