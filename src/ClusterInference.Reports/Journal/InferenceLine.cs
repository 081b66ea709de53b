using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Reports.Journal;

/// <summary>One kind of inference in one column: what stands in one position under its estimates.</summary>
/// <param name="Tests">The tests.</param>
/// <param name="Shown">What is printed of each; never automatic.</param>
/// <param name="Sources">The results that they came from.</param>
internal sealed record InferenceLine(TestResult[] Tests, Shown Shown, Description[] Sources)
{
    private readonly ILookup<string, TestResult> byKey = Tests.ToLookup(test => TermNames.Key(test.Coefficient));

    /// <summary>What the line holds, as words before "from" and the method.</summary>
    public string Content
    {
        get
        {
            TestOptions options = Tests[0].Options;
            string side = options.Alternative == Alternative.TwoSided ? "" : "one-sided ";
            return Shown switch
            {
                Shown.StandardError => "standard errors",
                Shown.ConfidenceSet => $"{side}{Format.Percent(1 - options.Alpha)} confidence sets",
                Shown.PValue => $"{side}p-values{Null}",
                _ => $"t statistics{Null}",
            };
        }
    }

    /// <summary>Words for a null value other than zero.</summary>
    public string Null =>
        Tests[0].Options.NullValue is var value and not 0 ? FormattableString.Invariant($" for the null value {value}") : "";

    public static InferenceLine Of(Description result, Shown shown)
    {
        Guard.Defined(shown, nameof(shown));
        TestResult[] tests = [.. result.Estimates];
        TestResult first = tests[0];

        // A reader who doubled the standard error of a calibrated or resampled test would get too narrow an interval.
        if (!first.IsPlain && (shown == Shown.TStatistic || (shown == Shown.StandardError && !first.Procedure.HasTellingError)))
            throw Guard.Invalid(
                $"The confidence set of {first.Method} does not follow from a standard error, so printing one or a t statistic would mislead. Show its ConfidenceSet or PValue."
            );
        Shown automatic = first.IsPlain ? Shown.StandardError : Shown.ConfidenceSet;
        return new InferenceLine(tests, shown == Shown.Automatic ? automatic : shown, [result]);
    }

    /// <summary>A test's method and clusters, without their number, which is the same for tests that are made alike.</summary>
    public static string Recipe(TestResult test) => test.Procedure.Words(test.Method);

    public TestResult? Find(string name) => byKey[TermNames.Key(name)].FirstOrDefault();

    /// <summary>The same line with more tests.</summary>
    public InferenceLine And(TestResult[] tests, Description[] sources) => new([.. Tests, .. tests], Shown, [.. Sources, .. sources]);

    /// <summary>The methods that some of a line's tests really ran, each with its clusters. If they differ, the commonest comes last.</summary>
    public static string Methods(IEnumerable<TestResult> tests, Labels labels)
    {
        IGrouping<string, TestResult>[] kinds = [.. tests.GroupBy(Recipe).OrderBy(kind => kind.Count())];
        string Words(IGrouping<string, TestResult> kind, int at)
        {
            string words = kind.First().Procedure.Words(kind.First().Method, Format.ClusterRange(kind), labels.Of);
            if (kinds.Length == 1)
                return words;
            bool isRest = at == kinds.Length - 1 && kind.Count() > 1;
            return $"{words} for {(isRest ? "the others" : Format.And(kind.Select(test => labels.Of(test.Coefficient)).Distinct()))}";
        }

        return string.Join(", and ", kinds.Select(Words));
    }
}
