using ClusterInference.Calibration;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Guards;
using ClusterInference.InternalInstruments;
using ClusterInference.PrincipalComponents;
using ClusterInference.Resampling;
using ClusterInference.Results;
using ClusterInference.Variance;

namespace ClusterInference.Reports.Journal;

/// <summary>One model of a journal table. Its first line gives the estimates and the stars.</summary>
internal sealed record ModelColumn(RegressionFit Fit, string? Heading, InferenceLine[] Lines)
{
    /// <summary>There are this many kinds of bracket.</summary>
    public const int MostLines = 4;

    /// <summary>Functions of the coefficients: each row's label, and the name that its test has.</summary>
    public (string Label, string Name)[] Derived { get; private init; } = [];

    /// <summary>The table behind the first line, if that is an ordinary one.</summary>
    public CoefficientTable? Table => Lines[0].Sources[0] is CoefficientTable { IsCalibrated: false } table ? table : null;

    /// <summary>Whether the estimates are the fit's own, so that its R² describes them.</summary>
    public bool HasOwnEstimates =>
        Lines[0].Sources[0] is not InternalIvResult
        && Lines[0].Tests[0].Options is not CalibrationOptions { Method: not FewClusterMethod.Cce };

    public string Estimator =>
        Lines[0].Sources[0] is InternalIvResult ? "Internal IV"
        : HasOwnEstimates ? Fit.Model.Label
        : $"{Fit.Model.Label} by cluster";

    public IEnumerable<string> Names =>
        Lines[0].Tests.SkipLast(Derived.Length).Select(test => test.Coefficient).Concat(Derived.Select(row => row.Label));

    public static ModelColumn Of(CoefficientTable table, string? heading, Shown shown) =>
        new(table.Fit, heading, [InferenceLine.Of(table, shown)]);

    public static ModelColumn Of(IInferenceResult result, string? heading, Shown shown)
    {
        RegressionFit fit = result switch
        {
            CalibrationResult calibration => calibration.Fit,
            ScoreSubsamplingResult subsampling => subsampling.Fit,
            ScpcResult scpc => scpc.Fit,
            InternalIvResult instrumented => instrumented.Fit,
            _ => throw Guard.Invalid(
                $"A single {result.Headline.Method} test does not hold its model, so it cannot be a column. Add the fit's table, such as fit.Cr1(\"state\"), and put the test Below it."
            ),
        };
        return new(fit, heading, [InferenceLine.Of(result, shown)]);
    }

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
            other.Description == line.Description && Array.TrueForAll(line.Tests, test => other.Find(test.Coefficient) is null)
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
        if ((test.Errors ?? test.Method, test.Options.Alpha) != (first.Errors ?? first.Method, first.Options.Alpha))
            throw Guard.Invalid(
                $"'{label}' was tested with {test.Errors ?? test.Method} at the level {test.Options.Alpha}, but its column has {first.Errors ?? first.Method} at {first.Options.Alpha}. Test it from that column's own table, and put any other test Below."
            );
        if ((test.Options.NullValue, test.Options.Alternative) != (first.Options.NullValue, first.Options.Alternative))
            throw Guard.Invalid(
                $"'{label}' was tested against another null value or alternative than its column, so its stars or p-value would be misread. Test it as the column does, and put this test Below."
            );
        if (Find(label) is not null)
            throw Guard.Invalid($"The last column already has a row '{label}'. Give this one another label.");
        return Replacing(0, [test], [test]) with { Derived = [.. Derived, (label, test.Coefficient)] };
    }

    private ModelColumn Replacing(int at, TestResult[] tests, object[] sources) =>
        this with
        {
            Lines = [.. Lines[..at], Lines[at].And(tests, sources), .. Lines[(at + 1)..]],
        };

    /// <summary>A fit in a database is made again for other clusters, and sums taken in another order differ by rounding.</summary>
    private bool AreItsEstimates(double[] coefficients)
    {
        const double Rounding = 1e-6;
        double nearZero = Rounding * coefficients.Max(Math.Abs);
        return coefficients.Length == Fit.Coefficients.Count
            && coefficients
                .Zip(Fit.Coefficients)
                .All(pair => Math.Abs(pair.First - pair.Second) <= Rounding * Math.Max(Math.Abs(pair.First), nearZero));
    }

    private void CheckModel(TestResult test)
    {
        if (
            test.Observations != Fit.Observations
            || (test.Model is var (heading, coefficients) && (heading != Fit.Heading || !AreItsEstimates(coefficients)))
        )
            throw Guard.Invalid(
                $"That {test.Method} test is from another fit, {test.Model?.Heading} on {Format.Rows(test.Observations)}, but the last column is {Fit.Heading} on {Format.Rows(Fit.Observations)}. The rows, the formula and the estimates must all agree. Put each test right after its own model's Add."
            );
    }
}
