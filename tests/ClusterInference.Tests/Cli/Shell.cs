using System.Text.Json;
using System.Text.RegularExpressions;
using ClusterInference.Cli;
using ClusterInference.Data;
using ClusterInference.Tests.Reports;

namespace ClusterInference.Tests.Cli;

/// <summary>Runs the tool in this process, with a temporary folder for which <c>./</c> stands.</summary>
internal sealed partial class Shell : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory().FullName;

    /// <summary>What is piped in; null for a terminal.</summary>
    public Stream Input { get; set; }

    /// <summary>Splits a line at spaces outside quotes.</summary>
    public static string[] Words(string line) =>
        [.. Word().Matches(line).Select(match => match.Value is ['"' or '\'', .. var inside, _] ? inside : match.Value)];

    public string PathOf(string name) => Path.Combine(Folder, name);

    public void Write(string name, IEnumerable<string> lines) => File.WriteAllLines(PathOf(name), lines);

    public void Write(string name, Dataset data)
    {
        string[][] columns = [.. data.Columns.Select(column => column.ToText())];
        Write(
            name,
            Enumerable
                .Range(0, data.RowCount)
                .Select(row => string.Join(',', columns.Select(column => column[row])))
                .Prepend(string.Join(',', data.ColumnNames))
        );
    }

    public (int Code, string Output, string Error) Run(string line, bool terminal = false) => Run(Words(line), terminal);

    public (int Code, string Output, string Error) Run(string[] words, bool terminal = false)
    {
        using StringWriter output = new(),
            error = new();
        return (Run(words, output, error, terminal, CancellationToken.None), output.ToString(), error.ToString());
    }

    public int Run(string[] words, TextWriter output, TextWriter error, bool terminal, CancellationToken token) =>
        Tool.Run([.. words.Select(word => word is ['.', '/', .. var name] ? PathOf(name) : word)], Input, output, error, terminal, token);

    public string Output(string line)
    {
        (int code, string output, string error) = Run(line);
        (code, error).Should().Be((0, ""));
        return output;
    }

    public JsonElement Json(string line) => Parse.Json(Output(line + " --format json"));

    /// <summary>Exit code 2, nothing printed, and one line of error that fits the wildcard pattern.</summary>
    public void Refuses(string line, string pattern)
    {
        (int code, string output, string error) = Run(line);
        error.Should().Match($"cluster-inference: {pattern}\n").And.Subject.Count(c => c == '\n').Should().Be(1);
        (code, output).Should().Be((2, ""));
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    [GeneratedRegex(
        """
            "[^"]*"|'[^']*'|\S+
            """
    )]
    private static partial Regex Word();
}
