using System.Reflection;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.InternalInstruments;
using ClusterInference.Reports;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Threading;
using ClusterInference.Variance;

namespace ClusterInference.Tests;

/// <summary>Every loop of every method starts under the right thread limit, also in what a result computes later.</summary>
public class ThreadScopeTests
{
    // Neither is the default, so a loop outside every scope shows.
    private static readonly int OfFit = Environment.ProcessorCount + 1,
        OfMethod = Environment.ProcessorCount + 2;

    private static readonly Locations Map = Locations.Planar("east", "north");
    private static readonly Dataset Data = Synthetic
        .Table(1, 160)
        .With(Column.Numbers("id", Enumerable.Range(0, 160).Select(row => row / 4)))
        .With(Column.Numbers("t", Enumerable.Range(0, 160).Select(row => row % 4)));

    private static readonly Dictionary<string, Func<RegressionFit, int?, CancellationToken, object>> Methods = new()
    {
        ["Table"] = (fit, most, token) => fit.Table(StandardErrors.Cr1("g"), new() { MaxThreads = most }, token),
        ["Classical"] = (fit, most, token) => fit.Classical(new() { MaxThreads = most }, token),
        ["Hc0"] = (fit, most, token) => fit.Hc0(new() { MaxThreads = most }, token),
        ["Hc1"] = (fit, most, token) => fit.Hc1(new() { MaxThreads = most }, token),
        ["Hc2"] = (fit, most, token) => fit.Hc2(new() { MaxThreads = most }, token),
        ["Hc3"] = (fit, most, token) => fit.Hc3(new() { MaxThreads = most }, token),
        ["Cr0"] = (fit, most, token) => fit.Cr0("g", new() { MaxThreads = most }, token),
        ["Cr1"] = (fit, most, token) => fit.Cr1("g", new() { MaxThreads = most }, token),
        ["Cr2"] = (fit, most, token) => fit.Cr2("g", new() { MaxThreads = most }, token),
        ["Cr3"] = (fit, most, token) => fit.Cr3("g", new() { MaxThreads = most }, token),
        ["TwoWay"] = (fit, most, token) => fit.TwoWay("g", "id", true, new() { MaxThreads = most }, token),
        ["Conley"] = (fit, most, token) => fit.Conley(Map, 2, options: new() { MaxThreads = most }, cancellationToken: token),
        ["AndersonRubin"] = (fit, most, token) => fit.AndersonRubin("endog", "g", new() { MaxThreads = most }, token),
        ["Im"] = (fit, most, token) => fit.Im("x", "b", new() { MaxThreads = most }, token),
        ["Crs"] = (fit, most, token) => fit.Crs("x", "b", new() { MaxThreads = most }, token),
        ["Cce"] = (fit, most, token) => fit.Cce("x", "g", new() { MaxThreads = most }, token),
        ["Scpc"] = (fit, most, token) => fit.Scpc("x", Map, new() { MaxThreads = most }, null, token),
        ["WildBootstrap"] = (fit, most, token) => fit.WildBootstrap("endog", "g", new() { Draws = 99, MaxThreads = most }, null, token),
        ["PairsBootstrap"] = (fit, most, token) => fit.PairsBootstrap("x", "g", new() { Draws = 99, MaxThreads = most }, null, token),
        ["ScoreSubsampling"] = (fit, most, token) => fit.ScoreSubsampling("x", "id", new() { Draws = 199, MaxThreads = most }, null, token),
        ["PartitionChoice"] = (fit, most, token) => fit.PartitionChoice("x", Map, ["a"], Quick(most), null, token),
        ["LearnedClusters"] = (fit, most, token) => fit.LearnedClusters("x", Map, Quick(most), null, token),
        ["LearnedClustersTable"] = (fit, most, token) => fit.LearnedClustersTable(Map, Quick(most), null, token),
        ["DynamicPanel"] = (fit, most, token) => fit.DynamicPanel("x", new() { MaxThreads = most }, null, token),
        ["InternalIv"] = (fit, most, token) =>
            fit.InternalIv("x", "id", Exclusion.WeakExogeneity("t"), new() { MaxThreads = most }, null, token),
        ["InternalIvSweep"] = (fit, most, token) =>
            fit.InternalIvSweep("x", "id", [1], reach => Exclusion.Feedback("t", reach), new() { MaxThreads = most }, null, token),
        ["Diagnostics"] = (fit, _, token) => fit.Diagnostics("x", "g", token),
        ["EstimateByCluster"] = (fit, _, token) => fit.EstimateByCluster("x", "b", token),
    };

    private static readonly string[] WithoutOptions = ["Diagnostics", "EstimateByCluster"];

    public static TheoryData<string> Names => [.. Methods.Keys];

    [Fact]
    public void Every_method_after_a_fits_dot_is_listed() =>
        new[] { typeof(InferenceMethods), typeof(StandardErrorMethods) }
            .SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.Static))
            .Select(method => method.Name)
            .Should()
            .BeEquivalentTo(Methods.Keys);

    [Theory]
    [MemberData(nameof(Names))]
    public void A_method_takes_its_own_limit_or_else_the_fits_and_can_be_cancelled(string name)
    {
        RegressionFit fit = Fit(name);
        LimitsDuring(() => UseFully(Methods[name](fit, null, default))).Should().Equal(OfFit);
        if (!WithoutOptions.Contains(name))
            LimitsDuring(() => UseFully(Methods[name](fit, OfMethod, default))).Should().Equal(OfMethod);
        fit.Invoking(_ => Methods[name](fit, null, new CancellationToken(true))).Should().Throw<OperationCanceledException>();
        Work.Threads.Should().Be(Environment.ProcessorCount);
    }

    [Fact]
    public void A_later_test_can_set_a_limit_of_its_own()
    {
        CoefficientTable table = Fit("Cr2").Cr2("g", new() { MaxThreads = 1 });
        LimitsDuring(() => table.Test("x + endog", new() { MaxThreads = OfMethod })).Should().Equal(OfMethod);
    }

    [Theory]
    [InlineData("y ~ x + w + offset(v) | a + b + g", ModelFamily.Linear)]
    [InlineData("I(y > 0) ~ x + w | a + b", ModelFamily.Poisson)]
    public void What_a_large_fit_computes_later_keeps_to_its_limit(string formula, ModelFamily family) =>
        LimitsDuring(() =>
            {
                RegressionFit fit = Regression.Fit(
                    Synthetic.Table(2, 3 * Work.BlockRows),
                    formula,
                    new() { Family = family, MaxThreads = OfFit }
                );
                _ = (fit.Residuals, fit.FittedValues, fit.Effects, fit.RSquared, fit.LogLikelihood, fit.OutcomeMean, fit.ToString());
                _ = new JournalTable().Add(fit.Cr1("g")).ToString();
            })
            .Should()
            .Equal(OfFit);

    private static LearnedClustersOptions Quick(int? most) =>
        new()
        {
            MaxClusters = 3,
            Draws = 200,
            MaxThreads = most,
        };

    private static RegressionFit Fit(string method) =>
        Regression.Fit(
            method == "DynamicPanel" ? Data.WithPanel("id", "t") : Data,
            method is "WildBootstrap" or "ScoreSubsampling" ? "y ~ x + endog" : "y ~ x | endog ~ z + z2",
            new() { MaxThreads = OfFit }
        );

    private static void UseFully(object result)
    {
        _ = result.ToString();
        _ = (result as IInferenceResult)?.ToReport().Render(ReportFormat.Html);
        _ = (result as IInferenceResult)?.ToReport().Render(ReportFormat.Json);
        _ = (result as ClusterEstimates)?.StandardErrors;
        if (result is InternalIvResult instrumented)
            _ = (instrumented.Test("x + endog", new()), instrumented.TestJointly("x"), instrumented.Joint, instrumented.LeaveOutMatrix());
        if (result is CoefficientTable table and not LearnedCoefficientTable)
        {
            _ = (table.Test("x + endog", new()), table.DeltaMethod("x / endog"), table.TestJointly("x", "endog"));
            _ = (table.FirstStages(), table.Overidentification(), table.Covariance());
        }
    }

    /// <summary>The limits under which loops start. A loop within a loop has the limit 1, and is left out.</summary>
    private static int[] LimitsDuring(Action call)
    {
        HashSet<int> seen = [];
        Work.Observer = limit => seen.Add(limit);
        try
        {
            call();
        }
        finally
        {
            Work.Observer = null;
        }

        return [.. seen.Where(limit => limit > 1)];
    }
}
