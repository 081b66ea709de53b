using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Estimation.Linear;

namespace ClusterInference.Tests.Estimation;

/// <summary>Workers who seldom move among more firms than are solved for directly.</summary>
[Trait("Speed", "Slow")]
public sealed class MobilityTests
{
    [Theory]
    [InlineData("", 0)]
    [InlineData(" + year", 0)]
    [InlineData(" + year + shift + region", 0)]
    [InlineData(" + year", 3)]
    [InlineData("", 9)]
    public void The_residuals_are_those_of_least_squares(string further, double weightDecades) =>
        Expect.ForSeeds(
            seed =>
            {
                Dataset data = Workers(new Random(seed), weightDecades);
                RegressionFit fit = data.Fit("y ~ x | worker + firm" + further, weights: "w");
                data["firm"].ToNumbers().Distinct().Count().Should().BeGreaterThan(SecondarySystem.DirectLimit);

                // They lose only a sum of effects by construction, so being orthogonal to every column makes them the projection's.
                double[] weights = data["w"].ToNumbers();
                foreach (string effect in ("worker + firm" + further).Split(" + "))
                {
                    double Mean(IEnumerable<int> rows) =>
                        rows.Sum(row => weights[row] * fit.Residuals[row]) / rows.Sum(row => weights[row]);
                    double[] levels = data[effect].ToNumbers();
                    Enumerable
                        .Range(0, data.RowCount)
                        .GroupBy(row => levels[row])
                        .Max(rows => Math.Abs(Mean(rows)))
                        .Should()
                        .BeLessThan(1e-6);
                }

                // The slowest error is a smooth wave over the firms, which an outcome made of one shows at once.
                data.With("z", "2 * x + 50 * ((firm - 1000) / 1000)^2 + worker / 100")
                    .Fit("z ~ x | worker + firm" + further, weights: "w")["x"]
                    .ShouldBeNear(2, 1e-9);
            },
            2
        );

    [Fact]
    public void The_preconditioner_ends_the_slow_iteration_on_a_thin_chain()
    {
        var fit = (Solution)Workers(new Random(1), 0).Fit("y ~ x | worker + firm + year").Model;
        bool[] grounded = new bool[fit.Absorber.System.Count];
        MobilitySystem system = MobilitySystem.For(fit.Absorber, grounded);
        double[] right = system.Multiply([.. grounded.Select((_, level) => Math.Sin(level / 300.0))]);
        ClusterInference.Numerics.ConjugateGradients.Solve(system.Multiply, right, system.Precondition, 1e-9, 200).Should().NotBeNull();
        ClusterInference.Numerics.ConjugateGradients.Solve(system.Multiply, right, null, 1e-9, 200).Should().BeNull();
    }

    /// <summary>The firms lie on a line that is cut into several pieces, and some have no movers.</summary>
    private static Dataset Workers(Random random, double weightDecades)
    {
        int firm = 0;
        int Next(int row) =>
            firm =
                row % 4 == 0 ? random.Next(2_000)
                : random.Next(5) > 0 ? firm
                : Math.Clamp(firm + random.Next(-4, 5), firm / 700 * 700, firm / 700 * 700 + 699);
        return Dataset.FromRecords(
            Enumerable
                .Range(0, 32_000)
                .Select(row => new
                {
                    worker = row / 4,
                    firm = Next(row),
                    region = firm / 100,
                    year = row % 4 + row / 4 % 3,
                    shift = random.Next(3),
                    x = random.NextDouble(),
                    y = random.NextDouble(),
                    w = Math.Pow(10, weightDecades * random.NextDouble()),
                })
        );
    }
}
