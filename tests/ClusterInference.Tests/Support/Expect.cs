using ClusterInference.Results;
using CsCheck;

namespace ClusterInference.Tests.Support;

/// <summary>Assertions that many tests share.</summary>
internal static class Expect
{
    public static void ShouldBeNear(this double actual, double expected, double relative = 1e-7)
    {
        if (double.IsInfinity(expected))
            actual.Should().Be(expected);
        else
            actual.Should().BeApproximately(expected, relative * Math.Abs(expected));
    }

    public static void ShouldBeNear(this double? actual, double? expected, double relative = 1e-7)
    {
        actual.HasValue.Should().Be(expected.HasValue);
        actual.GetValueOrDefault().ShouldBeNear(expected.GetValueOrDefault(), relative);
    }

    /// <summary>Compares against the largest expected entry, so that entries which should be zero can pass.</summary>
    public static void ShouldBeNear(this IEnumerable<double> actual, IEnumerable<double> expected, double relative = 1e-7)
    {
        double[] wanted = [.. expected];
        double tolerance = relative * wanted.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();
        actual.Should().Equal(wanted, (a, b) => a == b || Math.Abs(a - b) <= tolerance);
    }

    /// <summary>The same test, up to the change of parameter θ → scale · θ + shift with a positive scale.</summary>
    public static void ShouldMatch(this TestResult actual, TestResult expected, double relative = 1e-7, double scale = 1, double shift = 0)
    {
        actual.PValue.ShouldBeNear(expected.PValue, relative);
        actual.StandardError.ShouldBeNear(expected.StandardError * scale, relative);
        actual.ClusterCount.Should().Be(expected.ClusterCount);
        actual
            .ConfidenceSet.Ends()
            .Append(actual.Estimate)
            .ShouldBeNear(expected.ConfidenceSet.Ends().Append(expected.Estimate).Select(value => scale * value + shift), relative);
    }

    public static IEnumerable<double> Ends(this ConfidenceSet set) => set.Intervals.SelectMany(piece => new[] { piece.Lower, piece.Upper });

    public static void ShouldWarn(this IInferenceResult result, WarningKind kind) =>
        result.Warnings.Select(warning => warning.Kind).Should().Contain(kind);

    public static void ShouldNotWarn(this IInferenceResult result, WarningKind kind) =>
        result.Warnings.Select(warning => warning.Kind).Should().NotContain(kind);

    /// <summary>The call is refused as bad input, with a message that fits the wildcard pattern.</summary>
    public static void Refused(Func<object> call, string pattern) => call.Should().Throw<InvalidInputException>().WithMessage(pattern);

    /// <summary>The p-value is at most the level exactly when the null value is outside the set, which the null never changes.</summary>
    public static void Duality(Func<double, TestResult> testAt)
    {
        TestResult first = testAt(0);
        double[] ends = [.. first.ConfidenceSet.Ends().Where(double.IsFinite).Distinct()];
        double unit = ends.Select(end => Math.Abs(end - first.Estimate)).DefaultIfEmpty(1).Min();
        double[] probes =
        [
            .. ends.SelectMany(end => new[] { end - 1e-6 * unit, end + 1e-6 * unit }),
            .. new[] { -1e3, -3, -0.7, 0.1, 0.7, 3, 1e3 }.Select(step => first.Estimate + step * unit),
        ];
        foreach (double value in probes)
        {
            TestResult test = testAt(value);
            test.ConfidenceSet.Should().Be(first.ConfidenceSet);
            test.Rejects.Should()
                .Be(!first.ConfidenceSet.Contains(value), $"p = {test.PValue} at {value} and the set is {first.ConfidenceSet}");
        }
    }

    /// <summary>Checks a property on generated cases. CsCheck fixes only a run's first case, so each case is its own seeded run.</summary>
    public static void ForAll<T>(Gen<T> generator, Action<T> property, int cases = 10)
    {
        for (uint index = 1; index <= cases; index++)
            generator.Sample(property, seed: new PCG(index, 0x9E3779B97F4A7C15 * index).ToString(), iter: 1, threads: 1);
    }

    public static void ForSeeds(Action<int> property, int cases = 10) => ForAll(Gen.Int.Uniform, property, cases);
}
