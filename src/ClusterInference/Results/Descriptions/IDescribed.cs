namespace ClusterInference.Results.Descriptions;

/// <summary>A result that describes itself, and so can be printed in every format and stand in a journal table.</summary>
internal interface IDescribed
{
    Description Describe();
}
