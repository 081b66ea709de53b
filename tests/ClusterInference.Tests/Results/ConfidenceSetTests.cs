using ClusterInference.Hypotheses;
using ClusterInference.Results;

namespace ClusterInference.Tests.Results;

public class ConfidenceSetTests
{
    [Fact]
    public void Pieces_are_sorted_and_merged()
    {
        var set = new ConfidenceSet(new Interval(5, double.PositiveInfinity), new Interval(0, 2), new Interval(1, 3));
        set.ToString().Should().Be("[0, 3.000] U [5.000, inf)");
        (set.Contains(4), set.Contains(3), set.IsBounded, set.IsWholeLine).Should().Be((false, true, false, false));
    }

    [Fact]
    public void An_empty_set_has_no_ends() =>
        FluentActions.Invoking(() => ConfidenceSet.Empty.Lower).Should().Throw<InvalidOperationException>();

    [Fact]
    [Trait("Speed", "Slow")]
    public void A_ratio_statistic_is_inverted_in_every_shape()
    {
        var random = new Random(1);
        var shapes = new HashSet<(int, bool)>();
        for (int trial = 0; trial < 600; trial++)
        {
            double[] Draw() => [.. Enumerable.Range(0, 4).Select(_ => random.NextDouble() - 0.5)];
            double[] head = Draw(),
                a = Draw(),
                b = Draw();
            var alternative = (Alternative)(trial % 3);
            ConfidenceSet set = new LinearRatio(
                head[0] / head[1],
                5 * head[1],
                [.. a.Zip(b, (p, q) => p - q * head[0] / head[1])],
                b
            ).Accepted(2, alternative);
            shapes.Add((set.Intervals.Count, set.IsBounded));
            for (double value = -30; value < 30; value += 0.173)
            {
                double t =
                    Math.Sign(head[1]) * 5 * (head[0] - head[1] * value) / Math.Sqrt(a.Zip(b, (p, q) => Math.Pow(p - q * value, 2)).Sum());
                set.Contains(value)
                    .Should()
                    .Be(
                        alternative switch
                        {
                            Alternative.Greater => t,
                            Alternative.Less => -t,
                            _ => Math.Abs(t),
                        } < 2
                    );
            }
        }

        shapes.Should().BeEquivalentTo([(1, true), (1, false), (2, false)]);
    }
}
