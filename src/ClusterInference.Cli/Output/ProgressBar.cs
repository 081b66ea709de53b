namespace ClusterInference.Cli.Output;

/// <summary>One line on a terminal that is redrawn in place and wiped at the end. With no terminal it shows nothing.</summary>
internal sealed class ProgressBar(TextWriter? terminal) : IProgress<InferenceProgress>, IDisposable
{
    private const int Cells = 24;

    private readonly Lock gate = new();
    private string shown = "";
    private bool closed;

    /// <summary>Names a step whose length is not known.</summary>
    public void Announce(string stage) => Show(stage + "...");

    public void Report(InferenceProgress value)
    {
        int percent = (int)(100 * Math.Clamp(value.Fraction, 0, 1));
        Show(FormattableString.Invariant($"[{new string('#', Cells * percent / 100), -Cells}] {percent, 3}% {value.Stage}"));
    }

    public void Dispose()
    {
        lock (gate)
        {
            // Two more for the ^C that a terminal echoes. Cancelled work may still report, so the bar stays closed.
            if (!closed && shown.Length > 0)
                terminal?.Write($"\r{new string(' ', shown.Length + 2)}\r");
            closed = true;
        }
    }

    private void Show(string line)
    {
        lock (gate)
        {
            if (closed || line == shown.TrimEnd())
                return;
            shown = line.PadRight(shown.Length);
            terminal?.Write("\r" + shown);
        }
    }
}
