using ClusterInference.Guards;

namespace ClusterInference.Reports;

/// <summary>Results that can be written in any format.</summary>
internal interface IPrintable
{
    /// <summary>Writes them with each warning in the words of the front end.</summary>
    string Render(ReportFormat format, Func<Wording, string> spell);
}
