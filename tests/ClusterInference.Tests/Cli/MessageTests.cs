using System.Reflection;
using System.Text.RegularExpressions;
using ClusterInference.Cli;
using ClusterInference.Cli.Arguments;
using ClusterInference.Cli.Output;
using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.IO;
using ClusterInference.Reports;
using ClusterInference.Results;
using ClusterInference.Tests.Estimation;

namespace ClusterInference.Tests.Cli;

/// <summary>How the tool spells the settings, filters and columns in the library's messages.</summary>
public sealed class MessageTests : IDisposable
{
    private static readonly Type[] PublicTypes =
    [
        .. typeof(TestOptions).Assembly.GetExportedTypes(),
        .. typeof(DataFile).Assembly.GetExportedTypes(),
    ];

    private readonly Shell shell = new();

    public void Dispose() => shell.Dispose();

    [Fact]
    public void Every_setting_in_the_table_is_public_and_some_command_takes_its_flags()
    {
        MemberInfo[] members = [.. PublicTypes.SelectMany(type => type.GetMembers())];
        IEnumerable<string> parameters = members.OfType<MethodBase>().SelectMany(method => method.GetParameters()).Select(one => one.Name);
        SettingFlags.All.Keys.Should().BeSubsetOf(members.Select(member => member.Name).Concat(parameters));
        foreach ((string setting, string[] flags) in SettingFlags.All)
            Tool.Verbs.Should().Contain(verb => !flags.Except(verb.AllFlags.Select(flag => flag.Name)).Any(), setting);
    }

    [Fact]
    public void Every_option_is_in_the_table_or_known_to_have_no_flag_of_its_own()
    {
        string[] without =
        [
            "CenterVariance",
            "Columns",
            "ErrorCovariance",
            "EstimateNugget",
            "KeepBlankIds",
            "MaxClustersFromPlaces",
            "MostPowerfulMethod",
            "RegressorMoment",
            "Weights",
        ];
        PublicTypes
            .Where(type => type.Name.EndsWith("Options", StringComparison.Ordinal))
            .SelectMany(type => type.GetProperties())
            .Where(property => property.SetMethod is { IsPublic: true })
            .Select(property => property.Name)
            .Except(SettingFlags.All.Keys)
            .Should()
            .BeEquivalentTo(without);
    }

    [Fact]
    public void No_command_advises_a_flag_that_its_help_lacks()
    {
        Dictionary<string, string> helps = Tool.Verbs.ToDictionary(verb => verb.Name, verb => shell.Output($"{verb.Name} --help"));
        foreach ((string command, string setting) in helps.Keys.SelectMany(_ => SettingFlags.All.Keys, (one, other) => (one, other)))
        {
            string advice = Spell(command, $"{Setting.Of(setting)}");
            string owner = Regex.Match(advice, @"^the (\S+) command's ") is { Success: true } other ? other.Groups[1].Value : command;
            Regex.Matches(advice, @"--\S+").Should().NotBeEmpty().And.OnlyContain(flag => helps[owner].Contains($"\n  {flag.Value} "));
        }
    }

    [Fact]
    public void Settings_become_flags_with_their_values()
    {
        Spell("learn", $"{Setting.Of("NullValue")}, {TimeSetting.Panel}, {TimeSetting.StepOf("month")}, {Setting.On("PrecisionWeights")}")
            .Should()
            .Be("--null, --unit and --time, --time-step month, --precision-weights yes");
        Spell("table", $"{Setting.Of("Efficient")}, {Setting.Of("Draws")}, {FileSetting.KeepBlankIds}")
            .Should()
            .Be("--efficient, the learn command's --draws, KeepBlankIds");
        Messages
            .OfAuxiliaryFile(Wording.Of($"{FileSetting.DecimalMark}, {FileSetting.MissingValues}"))
            .Should()
            .Be("--aux-decimal, MissingValues");
    }

    [Fact]
    public void A_filter_is_one_word_of_the_shell() =>
        Spell("regress", $"{new SuggestedFilter("`o'neil` != \"a\"")}").Should().Be("""--where '`o'\''neil` != "a"'""");

    [Fact]
    public void The_users_words_stay_as_they_are()
    {
        shell.Write("named.csv", ["y,x,Alpha,Method", "1,2,1,a", "3,1,oops,", "2,5,3,b", "7,4,4,b"]);
        shell.Refuses(
            "regress ./named.csv --formula y~Alpha",
            "Column 'Alpha' holds 'oops' on line 3, * add it to --missing if it means missing, or list the column in --text-columns *"
        );
        shell.Refuses(
            "regress ./named.csv --formula y~x --cluster Method",
            "The cluster column 'Method' is missing * with --where '!missing(Method)'."
        );
        shell.Output("regress ./named.csv --formula y~x --where !missing(Method)").Should().NotContain("--method");
        shell.Write("Draws Sheet.csv", ["y,x", "1,2"]);
        shell.Refuses("regress './Draws Sheet.csv' --formula y~x --header-line 9", "*Draws Sheet.csv: --header-line is 9, but*");
    }

    [Fact]
    public void A_setting_of_another_command_is_named_with_that_command()
    {
        shell.Write("table.csv", FamilyTests.Table(1, 320));
        const string Hypothesis = "./table.csv --formula y~x+w --cluster g --coef x*w";
        shell.Refuses($"regress {Hypothesis}", "*constant in --null, or test another function of them with --delta. *");
        shell.Refuses(
            $"diagnose {Hypothesis}",
            "*constant in --null, or test another function of them with the regress command's --delta. *"
        );
    }

    [Fact]
    public void A_journal_tables_note_on_a_blank_statistic_is_spelled_too()
    {
        // Two clusters cannot give the joint F of three instruments.
        Dataset data = FamilyTests.Table(1, 320).With("side", "east > north");
        IPrintable table = new JournalTable().Add(data.Fit("y ~ 1 | x ~ w + east + north").Cr1("side"));
        table
            .Render(ReportFormat.Markdown, wording => $"BEGIN {wording} END")
            .Should()
            .Match("*Notes:* BEGIN (1): No first-stage F. * END*");
    }

    private static string Spell(string command, FormattableString message) =>
        new Messages(Tool.Verbs.Single(verb => verb.Name == command)).Spell(Wording.Of(message));
}
