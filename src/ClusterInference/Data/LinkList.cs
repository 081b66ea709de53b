using System.Collections.ObjectModel;

namespace ClusterInference.Data;

/// <summary>A network's links, with the columns that their file held besides the two ids, so that one message can report every fault.</summary>
internal sealed class LinkList(IList<(string From, string To)> links, string[] extraColumns)
    : ReadOnlyCollection<(string From, string To)>(links)
{
    public string[] ExtraColumns => extraColumns;
}
