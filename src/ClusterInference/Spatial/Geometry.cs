namespace ClusterInference.Spatial;

/// <summary>How the distance between two places is measured.</summary>
internal enum Geometry
{
    Plane,
    Sphere,
    Matrix,
}
