namespace ClusterInference.Threading;

/// <summary>Turns the finished steps of one stage into ordered reports on its share of the whole call.</summary>
internal sealed class ProgressMeter
{
    private readonly Lock gate = new();
    private readonly IProgress<InferenceProgress>? progress;
    private readonly (string Name, double From, double To) stage;
    private readonly int steps;
    private int done;

    public ProgressMeter(IProgress<InferenceProgress>? progress, string stage, int steps, double from = 0, double to = 1)
    {
        (this.progress, this.stage, this.steps) = (progress, (stage, from, to), Math.Max(steps, 1));
        progress?.Report(new InferenceProgress(stage, from));
    }

    public void Step()
    {
        if (progress is null)
            return;
        lock (gate)
        {
            double fraction = ++done >= steps ? stage.To : stage.From + (stage.To - stage.From) * done / steps;
            progress.Report(new InferenceProgress(stage.Name, fraction));
        }
    }
}
