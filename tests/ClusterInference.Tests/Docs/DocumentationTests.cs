using System.Text.RegularExpressions;
using ClusterInference.Results;

namespace ClusterInference.Tests.Docs;

public partial class DocumentationTests
{
    public static TheoryData<string> Pages =>
        [
            .. Directory.GetFiles(Path.Combine(TestData.Root, "docs"), "*.md").Select(path => "docs/" + Path.GetFileName(path)).Order(),
            "README.md",
            "src/README.md",
        ];

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_example_is_in_a_test_and_every_link_leads_somewhere(string page)
    {
        string path = Path.Combine(TestData.Root, page),
            text = File.ReadAllText(path);
        text.Should().StartWith("# ");
        string[] examples = [.. Examples().Matches(text).Select(example => example.Groups[1].Value)];
        if (examples.Length > 0)
        {
            // Those files stand outside our namespace, so they compile only with the using lines that the page shows.
            string name = string.Concat(
                Path.GetFileNameWithoutExtension(page)
                    .Split('-')
                    .Select(word => char.ToUpperInvariant(word[0]) + word[1..].ToLowerInvariant())
            );
            string test = File.ReadAllText(Path.Combine(TestData.Root, "tests", "ClusterInference.Tests", "Docs", name + "Examples.cs"));
            Lines(test).Should().ContainAll(examples.Select(Lines)).And.StartWith(Lines("namespace Manual;"));
            examples
                .SelectMany(example => example.Split('\n'))
                .Where(line => Directive().IsMatch(line))
                .Should()
                .BeEquivalentTo(test.Split('\n').Where(line => Directive().IsMatch(line)));
        }

        foreach (Match link in Links().Matches(Examples().Replace(text, "")))
        {
            string target = link.Groups[1].Length == 0 ? path : Path.Combine(Path.GetDirectoryName(path), link.Groups[1].Value);
            Path.Exists(target).Should().BeTrue($"{page} links to {link.Value}");
            if (link.Groups[2].Success)
                File.ReadLines(target)
                    .Where(line => line.StartsWith('#'))
                    .Select(line =>
                        line.TrimStart('#', ' ')
                            .ToLowerInvariant()
                            .Replace(",", "")
                            .Replace(":", "")
                            .Replace(".", "")
                            .Replace("'", "")
                            .Replace(' ', '-')
                    )
                    .Should()
                    .Contain(link.Groups[2].Value);
        }
    }

    [Fact]
    public void Every_warning_has_its_row_in_the_manual() =>
        File.ReadAllText(Path.Combine(TestData.Root, "docs", "warnings.md"))
            .Should()
            .ContainAll(Enum.GetNames<WarningKind>().Select(kind => $"\n| `{kind}` |"));

    /// <summary>The code without its using lines, and without the spaces and last commas by which the formatter lays it out.</summary>
    private static string Lines(string code) =>
        string.Concat(
                code.Split('\n').Where(line => !Directive().IsMatch(line.Trim())).SelectMany(line => line).Where(c => !char.IsWhiteSpace(c))
            )
            .Replace(",}", "}")
            .Replace(",]", "]");

    [GeneratedRegex("```csharp\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Examples();

    [GeneratedRegex(@"\]\((?!http)([^)#]*)(?:#([^)]+))?\)")]
    private static partial Regex Links();

    [GeneratedRegex(@"^using [\w.]+;$")]
    private static partial Regex Directive();
}
