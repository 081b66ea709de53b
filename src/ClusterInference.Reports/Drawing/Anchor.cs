namespace ClusterInference.Reports.Drawing;

/// <summary>The part of a text that lies at its position.</summary>
internal enum Anchor
{
    Start,
    Middle,
    End,
}
