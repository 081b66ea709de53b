using System.Collections.ObjectModel;

namespace ClusterInference.Data;

/// <summary>A private copy of some names that compares by content, so that an options record which holds it stays a value.</summary>
internal sealed class NameList(IEnumerable<string> names) : ReadOnlyCollection<string>([.. names])
{
    public override bool Equals(object? obj) => obj is NameList other && this.SequenceEqual(other);

    public override int GetHashCode() => this.Aggregate(0, HashCode.Combine);

    public override string ToString() => $"[{string.Join(", ", this)}]";
}
