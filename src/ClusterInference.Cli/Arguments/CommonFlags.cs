using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Reports;
using ClusterInference.Results;

namespace ClusterInference.Cli.Arguments;

/// <summary>The flags that several commands share.</summary>
internal static class CommonFlags
{
    public static readonly Flag Formula = new("--formula", "F", "The regression, such as \"y ~ x + log(w) | firm + year | endog ~ z\".");
    public static readonly ChoiceFlag<ModelFamily> Family = new(
        "--family",
        "The model. Default linear. An exposure goes in the formula, as offset(log(exposure)).",
        [.. Enum.GetValues<ModelFamily>().Select(family => (family.ToString().ToLowerInvariant(), family))]
    );

    public static readonly Flag Coefficient = new(
        "--coef",
        "NAME",
        "The coefficient to test. regress, scpc, diagnose and the resampling tests also take a sum such as 'a - 2*b'."
    );
    public static readonly Flag Null = new("--null", "V", "Its value under the null hypothesis. Default 0.");
    public static readonly Flag Alpha = new("--alpha", "A", "The significance level. Default 0.05.");
    public static readonly ChoiceFlag<Alternative> Side = new(
        "--alternative",
        "The direction of the test. Default two-sided.",
        ("two-sided", Alternative.TwoSided),
        ("greater", Alternative.Greater),
        ("less", Alternative.Less)
    );

    public static readonly Flag Where = new(
        "--where",
        "CONDITION",
        "Use only the rows where it holds, such as 'year >= 1985 & state != \"Texas\"'. Lags still reach the others. It may be repeated."
    )
    {
        Repeats = true,
    };
    public static readonly Flag Column = new(
        "--column",
        "NAME=EXPRESSION",
        "Add a column, such as 'post = year >= 2005', before any --where. Any other flag may name it. It may be repeated."
    )
    {
        Repeats = true,
    };
    public static readonly Flag Weights = new("--weights", "COLUMN", "Analytic weights.");
    public static readonly Flag Unit = new("--unit", "U", "The unit column. With --time it declares a panel, for lag() and lead().");
    public static readonly Flag Time = new(
        "--time",
        "T",
        "The time column: of a panel with --unit, of the locations in learn, of --time-cutoff, and of the weak and feedback exclusions."
    );

    public static readonly Flag Step = new(
        "--time-step",
        "STEP",
        "One period of --time: a number, or day, week, month, quarter or year. Default: 1, or the frequency of dates."
    );

    public static readonly Flag DropSingletons = new(
        "--drop-singletons",
        null,
        "Drop rows that are alone in a level of an absorbed effect."
    );
    public static readonly Flag Seed = new("--seed", "S", "The seed of any random draws. Default 1.");
    public static readonly Flag Threads = new("--threads", "N", "The most threads to use. It never changes a result. Default: every core.");
    public static readonly ChoiceFlag<ReportFormat> Format = new(
        "--format",
        "How the results are written. Default text.",
        ("text", ReportFormat.Text),
        ("markdown", ReportFormat.Markdown),
        ("latex", ReportFormat.Latex),
        ("csv", ReportFormat.Csv),
        ("json", ReportFormat.Json)
    );

    public static readonly Flag Output = new("--output", "FILE", "Write the results there instead of printing them.");
    public static readonly Flag Report = new("--report", "OUT.html", "Also write a self-contained page with tables and plots.");

    public static readonly Flag Cluster = new("--cluster", "G", "The column of cluster ids.");
    public static readonly Flag Published = new("--published", null, "Start from the paper's exact recipe instead of the defaults.");
    public static readonly ChoiceFlag<TestForm> Form = new(
        "--form",
        "How im, crs and cce test a 2SLS coefficient. Default: anderson-rubin where it applies.",
        ("wald", TestForm.Wald),
        ("anderson-rubin", TestForm.AndersonRubin)
    );

    public static readonly ChoiceFlag<bool> CorrectCurvature = YesOrNo(
        "--correct-curvature",
        "For im and crs on a logit: remove the bias of small clusters' estimates. Default: yes in learn, no in test."
    );

    public static Flag[] Model =>
        [Formula, Where, Column, Family, Coefficient, Null, Alpha, Side, Weights, DropSingletons, Unit, Time, Step, Seed, Threads];

    /// <summary>The recipe that --published or a command's --efficient picks.</summary>
    public static T Preset<T>(Given given, Flag efficientFlag, T usual, T published, T efficient) =>
        (given.Switch(Published), given.Switch(efficientFlag)) switch
        {
            (true, true) => throw new InvalidInputException("--published and --efficient are two different recipes. Keep one."),
            (true, false) => published,
            (false, true) => efficient,
            _ => usual,
        };

    public static Flag[] Results => [Format, Output, Report];

    public static ChoiceFlag<bool> YesOrNo(string name, string description) => new(name, description, ("yes", true), ("no", false));

    public static TimeStep ReadStep(Given given) =>
        given.Required(Step).ToLowerInvariant() switch
        {
            "day" => TimeStep.Day,
            "week" => TimeStep.Week,
            "month" => TimeStep.Month,
            "quarter" => TimeStep.Quarter,
            "year" => TimeStep.Year,
            [var first, ..] word when char.IsLetter(first) => throw new InvalidInputException(
                $"{Step.Name} is '{word}'. Use a number, or day, week, month, quarter or year."
            ),
            _ => TimeStep.Of(given.Number(Step)!.Value),
        };

    /// <summary>A method's options with the hypothesis, threads and seed that were given.</summary>
    public static T Apply<T>(Given given, T preset)
        where T : TestOptions
    {
        TestOptions options = preset;
        if (options is SimulationOptions simulation)
            options = simulation with { Seed = given.Whole(Seed) ?? simulation.Seed };
        return (T)(
            options with
            {
                NullValue = given.Number(Null) ?? preset.NullValue,
                Alpha = given.Number(Alpha) ?? preset.Alpha,
                Alternative = given.Choice(Side) ?? preset.Alternative,
                MaxThreads = given.Whole(Threads),
            }
        );
    }
}
