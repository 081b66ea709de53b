using System.Text;
using ClusterInference.Cli;
using ClusterInference.Guards;
using ClusterInference.IO;
using ClusterInference.Tests.Reports;

namespace ClusterInference.Tests.Cli;

public sealed class InputAndOutputTests : IDisposable
{
    private const string Model = "./data.csv --formula 'y ~ x' --coef x";

    private readonly Shell shell = new();

    public InputAndOutputTests() => shell.Write("data.csv", Analyses.Data);

    public void Dispose() => shell.Dispose();

    [Theory]
    [InlineData("", "No command was given*")]
    [InlineData("regres ./data.csv", "'regres' is not a command*regress*")]
    [InlineData("regress --formula y~x", "regress needs a data file*")]
    [InlineData("regress ./data.csv", "regress needs --formula*")]
    [InlineData("regress ./data.csv --formula y ~ x", "'~' is neither*quotes*")]
    [InlineData("regress ./absent.csv --formula y~x", "There is no file*")]
    [InlineData("regress ./data.csv --formula y~nothing", "*no column 'nothing'*")]
    [InlineData("regress ./data.csv --formula y~x --coef Draws", "There is no coefficient 'Draws'. *")]
    [InlineData($"regress --typo {Model}", "regress has no option '--typo'*")]
    [InlineData($"regress {Model} --null", "--null has no value*")]
    [InlineData($"regress {Model} --null --alpha 0.1", "--null has no value*")]
    [InlineData($"regress {Model} --null NaN", "--null is 'NaN'*")]
    [InlineData($"regress {Model} --alpha 0,05", "--alpha is '0,05'*decimal point*")]
    [InlineData($"regress {Model} --alpha 5", "--alpha is 5*")]
    [InlineData($"regress {Model} --seed 1.5", "--seed is '1.5'*")]
    [InlineData($"regress {Model} --coef x", "--coef is given more than once*")]
    [InlineData($"regress {Model} --format pdf", "--format is 'pdf'*markdown*")]
    [InlineData($"regress {Model} --encoding klingon", "--encoding is 'klingon'*")]
    [InlineData($"regress {Model} --unit g", "--unit needs --time*")]
    [InlineData($"regress {Model} --vcov cr2", "regress --vcov cr2 needs --cluster*")]
    [InlineData($"regress {Model} --vcov cr3 --cluster g,a", "*cannot cluster by g, a at once*")]
    [InlineData($"regress {Model} --vcov conley --xy east,north", "*needs --cutoff*")]
    [InlineData($"learn {Model}", "learn needs exactly one of --lonlat*")]
    [InlineData($"learn {Model} --xy east", "--xy is 'east'*two different columns*")]
    [InlineData($"learn {Model} --xy east,north --max-clusters 1", "--max-clusters is 1*")]
    [InlineData($"learn {Model} --dissimilarity ./data.csv --id g --aux-header-line 999", "*: --aux-header-line is 999*")]
    [InlineData($"test {Model} --cluster g", "test needs --method*")]
    [InlineData($"internal-iv {Model} --cluster g --exclusion weak", "*needs --time*")]
    [InlineData($"internal-iv {Model} --cluster g --exclusion weak --time a --within-unit", "--within-unit needs --unit*")]
    [InlineData(
        $"internal-iv {Model} --cluster g --exclusion feedback,distance --time a --periods 1 --xy east,north --cutoff 1 --sweep 1,2",
        "--sweep could mean*"
    )]
    public void Bad_input_gets_one_message_and_exit_code_2(string line, string message) => shell.Refuses(line, message);

    [Theory]
    [InlineData("regress --vcov hc1", "--cluster g")]
    [InlineData("regress --cluster g", "--cutoff 5")]
    [InlineData("regress", "--time a")]
    [InlineData("learn --xy east,north", "--id g")]
    [InlineData("learn --xy east,north", "--aux-sheet first")]
    [InlineData("learn --xy east,north", "--form wald")]
    [InlineData("test --cluster g --method im", "--draws 99")]
    [InlineData("test --cluster g --method cce", "--form wald")]
    [InlineData("test --cluster g --method pairs", "--wild-weights webb")]
    [InlineData("test --cluster g --method subsample --subsample-size 4", "--size-count 9")]
    [InlineData("internal-iv --cluster g --exclusion weak --time a", "--sweep 1,2")]
    [InlineData("internal-iv --cluster g --exclusion strict", "--directed")]
    public void A_flag_that_would_have_no_effect_is_refused(string command, string flag) =>
        shell.Refuses($"{command} {Model} {flag}", $"{flag.Split(' ')[0]} has no effect*");

    [Fact]
    public void File_options_settle_an_untidy_file()
    {
        string text =
            "Отчёт;;;\nу;икс;код;день\n1,5;1;1.1;01/02/2020\n2,5;2;1.10;02/02/2020\n-99;3;1.1;03/02/2020\n5;4;1.1;04/02/2020\n5;5;1.10;05/02/2020\n";
        File.WriteAllBytes(shell.PathOf("untidy.csv"), CodePagesEncodingProvider.Instance.GetEncoding(1251).GetBytes(text));
        var json = shell.Json(
            "regress ./untidy.csv --formula у~икс --coef икс --cluster код --encoding windows-1251 --delimiter ; --decimal comma --header-line 2 --missing -99,-98 --text-columns код --date-order dmy"
        );
        json.Number("estimate").ShouldBeNear(0.95);
        (json.Text("coefficient"), json.Number("observations"), json.Number("clusterCount")).Should().Be(("икс", 4, 2));
    }

    [Fact]
    public void Outputs_are_replaced_only_on_success()
    {
        shell.Write("out.csv", ["old"]);
        shell.Refuses($"regress {Model} --cluster nothing --output ./out.csv --report ./page.html", "*no column*");
        File.ReadAllLines(shell.PathOf("out.csv")).Should().Equal("old");
        Files().Should().Equal("data.csv", "out.csv");

        shell.Output($"test {Model} --cluster g --method im --format csv --output ./out.csv --report ./page.html").Should().BeEmpty();
        File.ReadAllBytes(shell.PathOf("out.csv"))
            .Should()
            .Equal(Encoding.UTF8.GetBytes(shell.Output($"test {Model} --cluster g --method im --format csv")));
        Parse.Xml(File.ReadAllText(shell.PathOf("page.html"))).Points("estimate").Should().HaveCount(1 + 16);
        Files().Should().Equal("data.csv", "out.csv", "page.html");
    }

    [Theory]
    [InlineData("--output ./nowhere/out.txt", "*folder does not exist*")]
    [InlineData("--report ./", "*is a folder*")]
    [InlineData("--output ./same --report ./same", "*both name*")]
    public void A_bad_output_path_is_found_before_the_data_are_read(string flags, string message) =>
        shell.Refuses($"regress ./absent.csv --formula y~x {flags}", message);

    [Theory]
    [InlineData("nowhere/out.csv", "*folder does not exist*")]
    [InlineData("folder.csv", "*is a folder*")]
    [InlineData("locked.csv", "*lack the permission*")]
    public void The_library_and_the_tool_refuse_the_same_paths(string name, string message)
    {
        Directory.CreateDirectory(shell.PathOf("folder.csv"));
        shell.Write("locked.csv", ["old"]);
        var locked = new FileInfo(shell.PathOf("locked.csv")) { IsReadOnly = true };

        shell.Refuses($"regress {Model} --output ./{name}", message);
        Synthetic.Table(1).Invoking(data => data.SaveCsv(shell.PathOf(name))).Should().Throw<InvalidInputException>().WithMessage(message);
        File.ReadAllLines(locked.FullName).Should().Equal("old");
        locked.IsReadOnly = false;
    }

    [Fact]
    public void No_input_is_overwritten_under_any_name()
    {
        shell.Refuses($"regress {Model} --output ./sub/../data.csv", "*is an input*");
        shell.Refuses($"learn {Model} --dissimilarity ./matrix.csv --id g --report ./matrix.csv", "*is an input*");
        if (OperatingSystem.IsWindows())
            return;
        Directory.CreateSymbolicLink(shell.PathOf("here"), ".");
        File.CreateSymbolicLink(shell.PathOf("link.csv"), "data.csv");
        shell.Refuses($"regress {Model} --output ./here/link.csv", "*is an input*");
    }

    [Theory]
    [InlineData("/dev/null", true)]
    [InlineData("/dev/shm/out.txt", false)]
    [InlineData("/development/out.txt", false)]
    public void Devices_are_told_from_files(string path, bool isDevice) => WholeFile.IsDevice(path).Should().Be(isDevice);

    [Fact]
    public void Progress_goes_only_to_a_terminal_and_is_wiped()
    {
        const string Line = $"test {Model} --cluster g --method pairs --draws 500";
        (int code, string output, string error) = shell.Run(Line, terminal: true);
        (code, output).Should().Be((0, shell.Output(Line)));
        error.Should().Contain("100% Drawing samples").And.MatchRegex("\r +\r$");
    }

    [Fact]
    public void Cancelling_midway_gives_130_and_writes_nothing()
    {
        using var cancellation = new CancellationTokenSource();
        using StringWriter output = new(),
            error = new Interrupter(cancellation);
        shell
            .Run(
                Shell.Words($"test {Model} --cluster g --method pairs --draws 1000000 --report ./page.html"),
                output,
                error,
                terminal: true,
                cancellation.Token
            )
            .Should()
            .Be(130);
        output.ToString().Should().BeEmpty();
        error.ToString().Should().EndWith("cancelled. No file was changed.\n");
        Files().Should().Equal("data.csv");
    }

    [Fact]
    public void The_help_and_the_manual_name_every_flag()
    {
        string manual = File.ReadAllText(Path.Combine(TestData.Root, "docs", "command-line.md"));
        foreach (var verb in Tool.Verbs)
        {
            shell.Output($"{verb.Name} --help").Should().ContainAll(verb.AllFlags.Select(flag => flag.Usage));
            manual.Should().ContainAll(verb.AllFlags.Select(flag => flag.Name));
        }

        shell.Output("--version").Should().MatchRegex(@"^\d+\.\d+\.\d+\n$");
    }

    private string[] Files() => [.. Directory.GetFiles(shell.Folder).Select(Path.GetFileName).Order()];

    /// <summary>A user who presses Ctrl-C on seeing the bar.</summary>
    private sealed class Interrupter(CancellationTokenSource cancellation) : StringWriter(System.Globalization.CultureInfo.InvariantCulture)
    {
        public override void Write(string value)
        {
            base.Write(value);
            if (value.Contains('%'))
                cancellation.Cancel();
        }
    }
}
