using System.Text.RegularExpressions;
using ClusterInference.Cli;

namespace ClusterInference.Tests.Cli;

/// <summary>Runs every command that the README, the manual and the help show.</summary>
[Trait("Speed", "Slow")]
public class ExampleTests
{
    public static TheoryData<string> Examples()
    {
        using var shell = new Shell();
        string[] pages = [Path.Combine(TestData.Root, "README.md"), .. Directory.GetFiles(Path.Combine(TestData.Root, "docs"), "*.md")];
        IEnumerable<string> blocks = pages
            .SelectMany(page => Regex.Matches(File.ReadAllText(page), "(?s)```sh\n(.*?)```"))
            .Select(match => match.Groups[1].Value);
        IEnumerable<string> help = Tool
            .Verbs.Select(verb => verb.Name)
            .Append("")
            .Select(verb => shell.Output(verb + " --help").Split("Examples:")[1]);
        return
        [
            .. blocks
                .Concat(help)
                .SelectMany(text => Regex.Matches(Regex.Replace(text, @"\\\n\s*", ""), @"(?m)^\s*(?:\$ )?cluster-inference (.*)$"))
                .Select(match => match.Groups[1].Value)
                .Distinct(),
        ];
    }

    [Fact]
    public void Examples_of_every_command_are_found() =>
        Examples()
            .Cast<object[]>()
            .Select(row => (string)row[0])
            .Where(line => line.Contains("samples/data/"))
            .Select(line => line.Split(' ')[0])
            .Should()
            .Contain(Tool.Verbs.Select(verb => verb.Name));

    [Theory]
    [MemberData(nameof(Examples))]
    public void The_example_runs(string line)
    {
        using var shell = new Shell();
        string[] words = [.. Shell.Words(line).TakeWhile(word => word is not ("#" or ">" or "|"))];
        List<string> written = [];
        for (int at = 1; at < words.Length; at++)
        {
            if (words[at - 1] is "--output" or "--report")
                written.Add(words[at] = shell.PathOf(Path.GetFileName(words[at])));
            else if (words[at].EndsWith(".csv", StringComparison.Ordinal))
                words[at] = Sample(shell, words[at], thinned: words[0] == "learn");
        }

        (int code, string output, string error) = shell.Run(words);
        (code, error).Should().Be((0, ""));
        written.Select(File.ReadAllText).Concat(words.Contains("--output") ? [] : [output]).Should().OnlyContain(text => text.Length > 0);
    }

    /// <summary>Learning clusters takes seconds on a whole file, so those examples get some 300 of its rows.</summary>
    private static string Sample(Shell shell, string name, bool thinned)
    {
        string path = Path.Combine(TestData.Root, name.Contains('/') ? "" : "samples/data", name);
        if (!thinned)
            return path;
        string[] lines = File.ReadAllLines(path);
        shell.Write("thinned.csv", lines.Where((_, row) => row % Math.Max(1, lines.Length / 300) == 0));
        return shell.PathOf("thinned.csv");
    }
}
