namespace ClusterInference.Threading;

/// <summary>Passes on the reports of one of several equal jobs, which all follow a common start, as reports on the whole.</summary>
internal sealed class ProgressShare(IProgress<InferenceProgress> whole, double start, int job, int jobs) : IProgress<InferenceProgress>
{
    /// <param name="whole">Receives the reports; null for nobody.</param>
    /// <param name="start">The fraction from which each job, and the first of them in the whole, reports.</param>
    /// <param name="job">The job's index.</param>
    /// <param name="jobs">Their number.</param>
    public static ProgressShare? Of(IProgress<InferenceProgress>? whole, double start, int job, int jobs) =>
        whole is null ? null : new ProgressShare(whole, start, job, jobs);

    public void Report(InferenceProgress value)
    {
        double jobsDone = job + (value.Fraction - start) / (1 - start);
        whole.Report(value with { Fraction = Math.Min(1, start + (1 - start) * jobsDone / jobs) });
    }
}
