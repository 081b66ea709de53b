using System.Globalization;
using System.Text;
using ClusterInference.Data;
using ClusterInference.IO;
using ClusterInference.IO.Cells;
using ClusterInference.IO.Delimited;
using ClusterInference.IO.Sources;
using ClusterInference.IO.Tables;

namespace ClusterInference.Tests.IO;

/// <summary>The parallel reader gives what the plain one does, or leaves the file to it. Tiny blocks put every rule across a boundary.</summary>
[Trait("Speed", "Slow")]
public sealed class RegularTextTests
{
    private static readonly string[] OddCells =
    [
        .. "|NA|\"NA\"|.|.a|-99|-99.0|1.234|1,234|\"1,234\"|1.5|1,5|007|-0|-0.0|.5|5.|+3|1e5|1E-400|1e999|Inf|5%|$5|abc|TRUE|#DIV/0!| 7 |\" 7\"".Split(
            '|'
        ),
        .. "9007199254740993|1 234|é|Север|\u00A0|\"a\"\"b\"|5\"|=\"01\"| \"x\"|\"x\" |\"a\nb\"|\"open|a\rb|\u001A|\0|Total|1/2/2024|1e|-|1.2.3".Split(
            '|'
        ),
    ];

    [Fact]
    public void Messy_files_are_read_alike()
    {
        int taken = 0;
        Expect.ForSeeds(
            seed =>
            {
                var random = new Random(seed);
                (byte[] bytes, DataFileOptions options) = MessyFile(random);
                if (Outcome(() => RegularText.TryRead(new ByteSource(bytes, ""), options, random.Next(20, 900))) is not { } fast)
                    return;
                taken++;
                fast.Should().Equal(Outcome(() => TableReader.Read(DelimitedFile.Read(bytes, options), options)));
            },
            1_500
        );
        taken.Should().BeInRange(600, 1_450);
    }

    [Fact]
    public void Every_number_is_the_nearest_double()
    {
        int taken = 0;
        Expect.ForSeeds(seed =>
        {
            var random = new Random(seed);
            for (int trial = 0; trial < 20_000; trial++)
            {
                double drawn =
                    trial % 2 == 0
                        ? BitConverter.Int64BitsToDouble(random.NextInt64())
                        : (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-6, 9));
                string text =
                    trial % 7 == 0
                        ? $"{(1L << 52) + random.NextInt64(1L << 52)}.5".Insert(3, "_").Replace(".", "").Replace('_', '.') + "e13"
                        : drawn.ToString(random.GetItems(["R", "G15", "E18", "e3", "F3", "F6", "F20"], 1)[0], CultureInfo.InvariantCulture);
                if (
                    PlainNumber.Read(Encoding.ASCII.GetBytes(text + "\n99999999"), 0, (byte)',', out double value, out NumberShape shape)
                    != text.Length
                )
                    continue;
                taken++;
                if (!value.Equals(double.Parse(text, CultureInfo.InvariantCulture)) || shape != NumberText.Read(text).Shape)
                    Assert.Fail($"{text} was read as {value:R}, {shape}.");
            }
        });
        taken.Should().BeGreaterThan(100_000);
    }

    [Fact]
    public void Thread_count_changes_nothing_in_a_large_file()
    {
        string[] lines = File.ReadAllLines(TestData.CountiesPath);
        string text = string.Join("\r\n", [lines[0], .. Enumerable.Repeat(lines[1..], 4).SelectMany(rows => rows)]);
        RegularText.TryRead(new ByteSource(Encoding.UTF8.GetBytes(text), ""), new()).Should().NotBeNull();
        Dataset once = DataFile.Read(TestData.CountiesPath);
        string[] expected = Outcome(() => once.SelectRows(Enumerable.Range(0, 4 * once.RowCount).Select(row => row % once.RowCount)));
        foreach (int threads in new[] { 1, 2, 5 })
            Outcome(() => Files.WithFile(text, path => DataFile.Read(path, new() { MaxThreads = threads }))).Should().Equal(expected);
    }

    /// <summary>All that a user could see of a reading; null if there was none.</summary>
    private static string[] Outcome(Func<Dataset> read)
    {
        try
        {
            static string Values(Column column) =>
                string.Join('|', Enumerable.Range(0, column.Length).Select(row => column.TextAt(row) ?? "\0"));
            return read()?.Columns.Select(column => $"{column} {column.Fault} {column.NumberFault} {Values(column)}").ToArray();
        }
        catch (InvalidInputException fault)
        {
            return [fault.Message];
        }
    }

    private static (byte[] Bytes, DataFileOptions Options) MessyFile(Random random)
    {
        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
        bool OneIn(int count) => random.Next(count) == 0;
        char delimiter = Pick(',', ',', ';', '\t', '|');
        string mark = delimiter != ',' && OneIn(2) ? "," : ".";
        string Number(double value, string format) => value.ToString(format, CultureInfo.InvariantCulture).Replace(".", mark);
        Func<string>[] kinds =
        [
            () => Number(random.NextDouble() * 200 - 100, "R"),
            () => Number(random.NextDouble() * 900 + 1, "F3"),
            () => Number(random.Next(-100, 3), "F0"),
            () => $"\"{Number(random.NextDouble(), "E5")}\"",
            () => Number(random.Next(2_000), "00000"),
            () => Number(random.Next(100), "F1") + "%",
            () => Pick("EU", "APAC", "NA"),
            () => Pick("\"Doña Ana\"", $"\"a{delimiter} \"\"b\"\"\"", "NA", ""),
            () => $"{random.Next(1, 13)}/{random.Next(1, 13)}/2020",
            () => "",
        ];
        Func<string>[] columns = [Pick(kinds[..3]), .. random.GetItems(kinds, random.Next(1, 6))];
        string[] names = [.. columns.Select((_, at) => OneIn(12) ? Pick("", "v0", "2020") : Pick($"v{at}", $"\"v{at}\""))];
        string[][] rows = [.. Enumerable.Range(0, 260).Select(_ => columns.Select(cell => cell()).ToArray())];
        for (int odd = random.Next(3); odd > 0; odd--)
            rows[OneIn(4) ? ^1 : random.Next(rows.Length)][random.Next(columns.Length)] = Pick(OddCells);

        List<string> lines = [string.Join(delimiter, names), .. rows.Select(row => string.Join(delimiter, row))];
        string padding = new(delimiter, columns.Length - 1);
        if (OneIn(6))
            lines.Insert(
                OneIn(2) ? lines.Count : random.Next(lines.Count),
                Pick("", padding, lines[0], "Note: none" + padding, "Total" + padding + "1", lines[1] + delimiter)
            );
        if (OneIn(6))
            lines.InsertRange(0, Pick<string[]>(["A title", ""], [$"sep={delimiter}"]));
        string end = Pick("\n", "\r\n");
        Encoding encoding = Pick(Encoding.UTF8, Encoding.UTF8, Encoding.Latin1);
        byte[] bytes =
        [
            .. OneIn(4) ? encoding.GetPreamble() : [],
            .. encoding.GetBytes(string.Join(end, lines) + Pick("", end, end + end)),
        ];
        return (
            bytes,
            new DataFileOptions
            {
                MissingValues = OneIn(4) ? ["-99", "1.234", "abc"] : [],
                DecimalMark = OneIn(6) ? Pick(DecimalMark.Point, DecimalMark.Comma) : null,
                Encoding = OneIn(6) ? encoding : null,
                HeaderLine = OneIn(10) ? 0 : null,
                TextColumns = OneIn(6) && names[0].Contains('v') ? ["v0"] : [],
                Needs = OneIn(3) ? name => name == "v1" : null,
            }
        );
    }
}
