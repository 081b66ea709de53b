namespace ClusterInference.Reports;

/// <summary>How a <see cref="Report"/> is written. Every format is the same in every culture.</summary>
public enum ReportFormat
{
    /// <summary>Aligned plain text.</summary>
    Text,

    /// <summary>GitHub-flavoured Markdown.</summary>
    Markdown,

    /// <summary>A LaTeX <c>table</c> float that needs the booktabs package.</summary>
    Latex,

    /// <summary>One comma-separated table with a row for each test, at full precision.</summary>
    Csv,

    /// <summary>One JSON object at full precision, with the headline test at its top level.</summary>
    Json,

    /// <summary>One self-contained page with the tables, the plots and the settings.</summary>
    Html,
}
