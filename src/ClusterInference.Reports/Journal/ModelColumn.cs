using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Reports.Journal;

/// <summary>One model of a journal table. Its first line gives the estimates and the stars.</summary>
internal sealed record ModelColumn(RegressionFit Fit, string? Heading, InferenceLine[] Lines)
{
    /// <summary>There are this many kinds of bracket.</summary>
    public const int MostLines = 4;

    /// <summary>Functions of the coefficients: each row's label, and the name that its test has.</summary>
    public (string Label, string Name)[] Derived { get; private init; } = [];

    /// <summary>The result that gives its estimates.</summary>
    public Description Result => Lines[0].Sources[0];

    /// <summary>Whether the estimates are the fit's own, so that its R² describes them.</summary>
    public bool HasOwnEstimates => Array.TrueForAll(Lines[0].Tests, test => test.Procedure.Estimator is null);

    public string Estimator => Format.And(Lines[0].Tests.Select(test => test.Procedure.Estimator ?? Fit.Model.Label).Distinct());

    public IEnumerable<string> Names =>
        Lines[0].Tests.SkipLast(Derived.Length).Select(test => test.Coefficient).Concat(Derived.Select(row => row.Label));

    public static ModelColumn Of(Description result, string? heading, Shown shown) =>
        result.Fit is RegressionFit fit
            ? new(fit, heading, [InferenceLine.Of(result, shown)])
            : throw Guard.Invalid(
                $"That {result.Estimates[0].Method} test was made from a vector of estimates, so it has no model to be a column for. Test a fit's coefficient instead, or print this test in a Report."
            );

    /// <summary>One line's test of a row's estimate; null if it has none.</summary>
    public TestResult? Find(string row, int line = 0) =>
        Lines.ElementAtOrDefault(line)?.Find(Array.Find(Derived, own => own.Label == row).Name ?? row);

    /// <summary>Tests of different coefficients by one method share a line.</summary>
    public ModelColumn Below(InferenceLine line)
    {
        CheckModel(line.Tests[0]);
        if (Array.TrueForAll(line.Tests, test => Lines[0].Find(test.Coefficient) is null))
            throw Guard.Invalid(
                $"The last column has no estimate of '{line.Tests[0].Coefficient}' to put that test below. Add it with AddEstimate first."
            );
        int same = Array.FindLastIndex(Lines, other =>
            (other.Content, InferenceLine.Recipe(other.Tests[0])) == (line.Content, InferenceLine.Recipe(line.Tests[0]))
            && Array.TrueForAll(line.Tests, test => other.Find(test.Coefficient) is null)
        );
        if (same > 0)
            return Replacing(same, line.Tests, line.Sources);
        return Lines.Length < MostLines
            ? this with
            {
                Lines = [.. Lines, line],
            }
            : throw Guard.Invalid(
                $"A column can show {MostLines} kinds of inference under an estimate, and this is one more. Put it in a column of its own."
            );
    }

    public ModelColumn WithEstimate(string label, TestResult test)
    {
        CheckModel(test);
        TestResult first = Lines[0].Tests[0];
        if ((InferenceLine.Recipe(test), test.Options.Alpha) != (InferenceLine.Recipe(first), first.Options.Alpha))
            throw Guard.Invalid(
                $"'{label}' was tested with {InferenceLine.Recipe(test)} at the level {test.Options.Alpha}, but its column has {InferenceLine.Recipe(first)} at {first.Options.Alpha}. Test it from that column's own table, and put any other test Below."
            );
        if ((test.Options.NullValue, test.Options.Alternative) != (first.Options.NullValue, first.Options.Alternative))
            throw Guard.Invalid(
                $"'{label}' was tested against another null value or alternative than its column, so its stars or p-value would be misread. Test it as the column does, and put this test Below."
            );
        if (Find(label) is not null)
            throw Guard.Invalid($"The last column already has a row '{label}'. Give this one another label.");
        return Replacing(0, [test], [Description.Of(test)]) with { Derived = [.. Derived, (label, test.Coefficient)] };
    }

    private ModelColumn Replacing(int at, TestResult[] tests, Description[] sources) =>
        this with
        {
            Lines = [.. Lines[..at], Lines[at].And(tests, sources), .. Lines[(at + 1)..]],
        };

    private void CheckModel(TestResult test)
    {
        if (test.Observations != Fit.Observations || (test.Fit is { } own && !Fit.IsSameAs(own)))
            throw Guard.Invalid(
                $"That {test.Method} test is from another fit, {test.Fit?.Heading} on {Format.Rows(test.Observations)}, but the last column is {Fit.Heading} on {Format.Rows(Fit.Observations)}. The rows, the formula and the estimates must all agree. Put each test right after its own model's Add."
            );
    }
}
