using ClusterInference.Estimation;
using ClusterInference.Reports.Content;
using ClusterInference.Results;

namespace ClusterInference.Reports.Entries;

/// <summary>One result in a report: what it adds to the JSON, the CSV, the printed tables and the figures.</summary>
internal abstract class Entry(RegressionFit? fit, string? label)
{
    public RegressionFit? Fit => fit;

    public string? Label => label;

    /// <summary>The published name of this kind of result.</summary>
    public abstract string Kind { get; }

    public abstract IReadOnlyList<InferenceWarning> Warnings { get; }

    /// <summary>The warnings as they are printed.</summary>
    public virtual IEnumerable<string> WarningSentences => Warnings.Select(warning => warning.Message);

    /// <summary>The options behind its tests, if it has any.</summary>
    public virtual TestOptions? Options => null;

    /// <summary>The rows used and dropped.</summary>
    public virtual (int Used, int Dropped) Sample => (fit!.Observations, fit.DroppedRows);

    /// <summary>The length of a period, if it counts time.</summary>
    public virtual string? TimePeriod => fit?.TimePeriod;

    /// <summary>The model and the sample in words.</summary>
    public virtual IEnumerable<string> Lead =>
        [
            .. fit is null ? [] : new[] { fit.Heading },
            Format.Sample(Sample.Used, Sample.Dropped),
            .. TimePeriod is null ? [] : new[] { "One period: " + TimePeriod },
        ];

    /// <summary>The JSON keys that only this kind of result has.</summary>
    public abstract Fields Details();

    /// <summary>Its CSV rows.</summary>
    public abstract IEnumerable<Fields> Rows();

    /// <summary>A table of its own, after any that it shares; null for none.</summary>
    public virtual Section? Section() => null;

    public virtual IEnumerable<Figure> Figures() => [];
}
