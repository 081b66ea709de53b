using ClusterInference;
using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.Estimation.Nonlinear;
using ClusterInference.Hypotheses;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;
using ClusterInference.Variance;
using MathNet.Numerics.Distributions;

namespace Manual;

public class DevelopmentExamples
{
    private static readonly Dataset Data = Synthetic.Table(1);
    private static readonly RegressionFit Fit = Data.Fit("y ~ x + w");

    [Fact]
    public void The_variance_is_the_sandwich()
    {
        CovarianceEstimate covariance = PlainSandwich.Estimate(Fit.Model, Partition.FromLabels(Data["g"].ToNumbers().Select(g => (int)g)));
        covariance.Variance(Target.Of(Fit, "x")).ShouldBeNear(DenseVariance());
        covariance.Degrees.Should().Be(7);
    }

    [Fact]
    public void The_kernel_is_its_formula_at_every_start_of_a_search()
    {
        var layout = new Layout(Data.Planar("east", "north").Resolve(Fit.Sample), Data["y"].ToNumbers());
        var space = new KernelSpace(layout, LongCurve.Family, estimateNugget: true);
        var distances = Data.Distances().Row(layout.Order[0]);
        space.Starts.Should().NotBeEmpty();
        foreach (double[] start in space.Starts)
        {
            Kernel kernel = space.At(start);
            (double range, double share) = (kernel.Summary(1).Range, start[1]);
            double Formula(double s) => (1 - kernel.Nugget) * (share * (1 + s) * Math.Exp(-s) + (1 - share) * Math.Exp(-10 * s));
            kernel
                .Correlations(layout, layout.Order[0], layout.Order)
                .ShouldBeNear(layout.Order.Select((row, at) => at == 0 ? 1 : Formula(distances[row] / range)));
            kernel.Describe().Should().Contain("long curve");
        }
    }

    [Fact]
    public void The_method_prints_and_is_a_journal_column()
    {
        var result = new PaddedResult(Fit, "x", "g", padding: 1.5);
        result.Headline.StandardError.ShouldBeNear(1.5 * Math.Sqrt(DenseVariance()));
        result.ToString().Should().StartWith("A padded test").And.Contain("The standard error is multiplied by 1.5");
        result.ToReport().Render(ClusterInference.Reports.ReportFormat.Json).Should().Contain("\"padding\": 1.5");
        new JournalTable().Add(result).ToString().Should().Contain("Padded");
    }

    private static double DenseVariance()
    {
        var x = Data.Matrix("x", "w", "1");
        var groups = Enumerable.Range(0, Data.RowCount).GroupBy(row => Data.Vector("g")[row]).Select(rows => rows.ToArray());
        return Dense.Clustered(x.Estimator().Row(0), x.ResidualMaker() * Data.Vector("y"), groups);
    }
}

internal sealed class ProbitFamily : Family
{
    public override string Label => "Probit";
    public override string OutcomeRule => "Probit needs an outcome of 0 or 1.";
    public override bool ToleratesManyEffects => false;
    public override bool SlopesDependOnLevel => true;

    // In the normal's tail a step is about 1/η, and a row's weight is lost in rounding by η = 12.
    public override double TailStep => 1.0 / 12;

    public override bool Accepts(double outcome) => outcome is 0 or 1;

    public override int Side(double outcome) => outcome == 0 ? -1 : 1;

    public override double Link(double mean) => Normal.InvCDF(0, 1, mean);

    public override double Residual(double outcome, double index) => outcome - Normal.CDF(0, 1, index);

    public override (double Score, double Weight, double LogLikelihood) At(double outcome, double index)
    {
        double margin = Side(outcome) * index;
        double chance = Normal.CDF(0, 1, margin);
        double ratio = Normal.PDF(0, 1, margin) / chance;
        return (Side(outcome) * ratio, ratio * (ratio + margin), Math.Log(chance));
    }

    public override double LogLikelihoodConstant(double outcome) => 0;
}

internal static class PlainSandwich
{
    public static CovarianceEstimate Estimate(FittedModel model, Partition clusters)
    {
        double[][] meat = CovarianceEstimate.MeatOf(model.Scores.Sums(clusters), multiplier: 1);
        return new CovarianceEstimate(meat, Degrees: clusters.ClusterCount - 1) { Allows = AllowedDependence.Within(clusters) };
    }
}

internal readonly record struct LongCurve : ICurve
{
    public static KernelFamily Family { get; } =
        new(
            Starts:
            [
                [0.5],
            ],
            Create
        );

    public T At<T>(T spatial, T separation, T share)
        where T : unmanaged, ILanes<T> => share * (T.Of(1) + spatial) * LaneFunctions.ExpOfMinus(separation);

    public string Describe() => "long curve";

    private static Kernel Create(double[] shape, Layout layout, double range, double? timeRange, double nugget)
    {
        var far = new KernelComponent<LongCurve>(default, range, timeRange) { Share = shape[0] };
        var near = new KernelComponent<DampedCosineCurve>(new(0), range / 10, timeRange) { Share = 1 - shape[0] };
        return new Kernel([far, near], nugget);
    }
}

internal sealed class PaddedResult : IInferenceResult, IDescribed
{
    public PaddedResult(RegressionFit fit, string coefficient, Grouping clusters, double padding)
    {
        (Target target, Partition partition) = (Target.Of(fit, coefficient), clusters.Clusters(fit.Sample));
        CovarianceEstimate covariance = PlainSandwich.Estimate(fit.Model, partition);
        double error = padding * Math.Sqrt(covariance.Variance(target));
        TestResult test = StudentTest.Run("Padded", target.Name, target.Estimate, error, covariance.Degrees, new TestOptions());
        (Headline, Padding) = (ModelChecks.Clustered(fit, partition).Finish(test, target), padding);
    }

    public double Padding { get; }
    public TestResult Headline { get; }
    public IReadOnlyList<TestResult> Tests => [Headline];
    public IReadOnlyList<InferenceWarning> Warnings => Headline.Warnings;

    public Description Describe() => new PaddedDescription(this);

    public override string ToString() => Describe().ToString();
}

internal sealed class PaddedDescription(PaddedResult result) : TestsDescription(result)
{
    public override string Kind => "padded";
    public override string Title => "A padded test";
    public override IEnumerable<string> Facts => [$"The standard error is multiplied by {Format.Number(result.Padding)}."];

    public override Fields Details() => base.Details().With(new() { ["padding"] = result.Padding });
}
