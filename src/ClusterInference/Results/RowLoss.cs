namespace ClusterInference.Results;

/// <summary>Some rows that were left out for one cause.</summary>
/// <param name="Count">Their number.</param>
/// <param name="Cause">The cause in a few words that follow the number, such as <c>as singletons</c>.</param>
internal sealed record RowLoss(long Count, string Cause)
{
    /// <summary>The note that says so at length.</summary>
    public InferenceWarning Note(FormattableString sentence) =>
        InferenceWarning.Of(WarningKind.RowsDropped, sentence) with
        {
            Dropped = this,
        };
}
