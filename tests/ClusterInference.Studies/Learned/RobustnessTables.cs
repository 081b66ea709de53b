using ClusterInference.Studies.Harness;
using static ClusterInference.Studies.Harness.Summary;

namespace ClusterInference.Studies.Learned;

/// <summary>Size and power where the fitted covariance is not the true one.</summary>
internal static class RobustnessTables
{
    public static void Misspecified(StudySettings settings) => Table(settings, SpatialDesign.Misspecified);

    public static void Stress(StudySettings settings) => Table(settings, SpatialDesign.Stress);

    private static void Table(StudySettings settings, SpatialDesign[] designs)
    {
        Header("design", "method", "size", "power at 2 units", "long-range warning", "refused");
        foreach (SpatialDesign design in designs.Where(design => settings.Includes(design.Name)))
        {
            foreach ((string label, string method, Record[] records) in PaperTables.Methods(settings, design))
            {
                double[] underNull = records.Values(method, SpatialStudy.Null);
                double power =
                    (
                        records.Values(method, SpatialStudy.Null - 2).Rejections()
                        + records.Values(method, SpatialStudy.Null + 2).Rejections()
                    ) / 2;
                Row(
                    design.Name,
                    label,
                    underNull.Size(),
                    $"{power:F2}",
                    records.Values("warned") is { Length: > 0 } warned ? $"{warned.Average():F2}" : "",
                    $"{records.Length - underNull.Length}"
                );
            }
        }
    }
}
