using ClusterInference.Guards;
using ClusterInference.Results;

namespace ClusterInference.Data;

/// <summary>Why some rows were left out of a fit.</summary>
/// <param name="Culprits">The terms that are missing in some row; none if they are not known.</param>
/// <param name="BlamesWeights">Whether some otherwise complete row has no weight.</param>
internal sealed record DropCause(string[] Culprits, bool BlamesWeights)
{
    public DropCause And(DropCause other) => new([.. Culprits.Union(other.Culprits)], BlamesWeights || other.BlamesWeights);

    private string Kind => $"a missing value{(BlamesWeights ? " or zero weight" : "")}";

    public InferenceWarning Note(long dropped, long all) =>
        new RowLoss(dropped, "for " + Kind).Note($"{dropped:N0} of {all:N0} rows were dropped for {this}.");

    public override string ToString() => $"{Kind}{(Culprits.Length > 0 ? $" in {Guard.List(Culprits)}" : "")}";
}
