namespace ClusterInference.Reports;

/// <summary>Results that can be written in any format.</summary>
internal interface IPrintable
{
    /// <summary>Writes them with each warning's message passed through a function.</summary>
    string Render(ReportFormat format, Func<string, string> reword);
}
