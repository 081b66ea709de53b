using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using ClusterInference.Cli;
using ClusterInference.Cli.Output;
using ClusterInference.Results;
using Microsoft.VisualBasic.FileIO;

namespace ClusterInference.Tests.Reports;

/// <summary>Reads our output back with parsers that are not ours.</summary>
internal static partial class Parse
{
    public static JsonElement Json(string text) => JsonElement.Parse(text);

    public static double? Number(this JsonElement value) => value.ValueKind == JsonValueKind.Null ? null : value.GetDouble();

    public static double? Number(this JsonElement parent, string key) => parent.GetProperty(key).Number();

    public static string Text(this JsonElement parent, string key) => parent.GetProperty(key).GetString();

    public static JsonElement[] List(this JsonElement parent, string key) => [.. parent.GetProperty(key).EnumerateArray()];

    public static double Number(string text) => double.Parse(text.Replace('−', '-'), CultureInfo.InvariantCulture);

    /// <summary>Every number is the test's own, to the last bit.</summary>
    public static void ShouldDescribe(this JsonElement json, TestResult test)
    {
        string[] keys =
        [
            "estimate",
            "standardError",
            "statistic",
            "degreesOfFreedom",
            "pValue",
            "clusterCount",
            "observations",
            "nullValue",
            "alpha",
        ];
        keys.Select(key => json.Number(key))
            .Should()
            .Equal(
                test.Estimate,
                test.StandardError,
                test.Statistic,
                test.DegreesOfFreedom,
                test.PValue,
                test.ClusterCount,
                test.Observations,
                test.Options.NullValue,
                test.Options.Alpha
            );
        json.List("confidenceSet")
            .SelectMany(piece => new[] { piece[0].Number() ?? double.NegativeInfinity, piece[1].Number() ?? double.PositiveInfinity })
            .Should()
            .Equal(test.ConfidenceSet.Ends());

        // The JSON is the library's or a command's.
        json.List("warnings")
            .Select(warning => warning.Text("message"))
            .Should()
            .Equal(test.Warnings, (text, warning) =>
                text == warning.Message || Tool.Verbs.Any(verb => text == new Messages(verb).Spell(warning.Wording))
            );
        json.Text("method").Should().Be(test.Method);
    }

    public static Dictionary<string, string>[] Csv(string text)
    {
        using var parser = new TextFieldParser(new StringReader(text)) { Delimiters = [","] };
        string[] header = parser.ReadFields();
        List<Dictionary<string, string>> rows = [];
        while (parser.ReadFields() is { } fields)
            rows.Add(header.Zip(fields.Should().HaveSameCount(header).And.Subject).ToDictionary());
        return [.. rows];
    }

    public static XElement Xml(string text) => XElement.Parse(text.Replace("<!DOCTYPE html>", ""));

    public static XElement[] Marks(this XElement svg, string role) =>
        [.. svg.Descendants().Where(element => (string)element.Attribute("class") == role)];

    public static string[] Texts(this XElement svg, string role) => [.. svg.Marks(role).Select(element => element.Value)];

    public static (double X, double Y)[] Points(this XElement path) =>
        [
            .. AbsolutePoint()
                .Matches((string)path.Attribute("d"))
                .Select(match => (Number(match.Groups[1].Value), Number(match.Groups[2].Value))),
        ];

    public static (double X, double Y)[] Points(this XElement svg, string role) => [.. svg.Marks(role).SelectMany(path => path.Points())];

    /// <summary>The marks are where a reader who goes by one panel's ticks would look for these values.</summary>
    public static void ShouldShow(this XElement svg, string role, char axis, IEnumerable<double> values, int panel = 0)
    {
        double Along((double X, double Y) point) => axis == 'x' ? point.X : point.Y;
        XElement[] all = [.. svg.Elements()],
            frames = svg.Marks("frame");
        var own = new XElement("panel", all[(panel == 0 ? 0 : Array.IndexOf(all, frames[panel - 1]))..Array.IndexOf(all, frames[panel])]);
        double[] pixels = [.. own.Marks(axis + "-tick").Select(tick => Along(tick.Points()[0]))],
            ticks = [.. own.Texts(axis + "-value").Select(Number)];
        svg.Points(role)
            .Select(Along)
            .Should()
            .NotBeEmpty()
            .And.Equal(
                values.Select(value => pixels[0] + (value - ticks[0]) / (ticks[^1] - ticks[0]) * (pixels[^1] - pixels[0])),
                (drawn, wanted) => Math.Abs(drawn - wanted) < 0.3
            );
    }

    [GeneratedRegex(@"[ML](-?[\d.]+) (-?[\d.]+)")]
    private static partial Regex AbsolutePoint();
}
