namespace ClusterInference;

/// <summary>What a <see cref="JournalTable"/> prints under an estimate.</summary>
public enum Shown
{
    /// <summary>The standard error of a plain t test, and the confidence set of any other.</summary>
    Automatic,

    /// <summary>The standard error. A test whose set does not follow from one, such as a bootstrap, has none to show.</summary>
    StandardError,

    /// <summary>The confidence set.</summary>
    ConfidenceSet,

    /// <summary>The p-value.</summary>
    PValue,

    /// <summary>The t statistic of a plain t test.</summary>
    TStatistic,
}
