using System.Diagnostics;
using ClusterInference.Estimation;

namespace ClusterInference.Benchmarks;

/// <summary>Cancels the pipeline on a million places at moments spread over its run, and times how long each takes to stop.</summary>
internal static class Cancellation
{
    private const int Moments = 8;

    public static double WorstDelay()
    {
        RegressionFit fit = Regression.Fit(Inputs.Places(1_000_000), "y ~ x + w1 + w2 + w3");
        var clock = Stopwatch.StartNew();
        LearnedClusters.Infer(fit, "x", Workloads.Plane);
        TimeSpan whole = clock.Elapsed;
        return Enumerable
            .Range(0, Moments)
            .Max(moment =>
            {
                TimeSpan at = whole * (moment + 0.3) / Moments;
                using var source = new CancellationTokenSource(at);
                clock.Restart();
                try
                {
                    LearnedClusters.Infer(fit, "x", Workloads.Plane, cancellationToken: source.Token);
                }
                catch (OperationCanceledException)
                {
                    // The expected way out; a run that finishes instead counts with all the time it took.
                }

                return (clock.Elapsed - at).TotalSeconds;
            });
    }
}
