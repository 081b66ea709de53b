using System.Globalization;
using ClusterInference.Guards;
using ClusterInference.Results;

namespace ClusterInference.Tests;

public class WordingTests
{
    private static readonly Setting Alpha = Setting.Of(nameof(TestOptions.Alpha));

    [Fact]
    public void The_library_spells_each_part_as_CSharp()
    {
        var panel = new Setting("WithPanel") { Usage = "data.WithPanel(unit, time)" };
        Guard
            .Invalid($"{ColumnName.Of("g")} needs {Alpha}, {panel} or {new SuggestedFilter("g != \"a\"")}.")
            .Message.Should()
            .Be("""'g' needs Alpha, data.WithPanel(unit, time) or Where("g != \"a\"").""");
    }

    [Fact]
    public void Parts_survive_nesting_and_the_users_words_are_never_parts()
    {
        FormattableString cause = $"{"Alpha {0}"} and {Alpha}";
        Wording list = Wording.Join("{", [Guard.Invalid($"{cause}").Wording, "Alpha", Alpha]);
        Wording.Of($"{{{list}}}").Spell(Bracketed).Should().Be("{Alpha {0} and <Alpha>{Alpha{<Alpha>}");
    }

    [Fact]
    public void Numbers_ignore_the_culture_in_either_spelling()
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (commas.NumberFormat.NumberDecimalSeparator, commas.NumberFormat.NumberGroupSeparator) = (",", ".");
        CultureInfo.CurrentCulture = commas;
        try
        {
            FormattableString share = $"{0.25}";
            var wording = Wording.Of($"{Alpha} {1234.5:N1} {share}");
            (wording.ToString(), wording.Spell(Bracketed)).Should().Be(("Alpha 1,234.5 0.25", "<Alpha> 1,234.5 0.25"));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void A_warning_is_still_its_kind_and_message()
    {
        var warning = InferenceWarning.Of(WarningKind.SettingIgnored, $"Set {Alpha}.");
        var same = new InferenceWarning(WarningKind.SettingIgnored, "Set Alpha.");
        (warning == same, warning.GetHashCode()).Should().Be((true, same.GetHashCode()));
        (warning with { Kind = WarningKind.Approximate }).Wording.Spell(Bracketed).Should().Be("Set <Alpha>.");
        (warning with { Message = "Alpha is mine." }).Wording.Spell(Bracketed).Should().Be("Alpha is mine.");
        warning.Reworded($"{warning.Wording} Now.").Wording.Spell(Bracketed).Should().Be("Set <Alpha>. Now.");
    }

    private static string Bracketed(Mention mention) => $"<{mention.Code}>";
}
