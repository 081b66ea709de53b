using System.Text.RegularExpressions;

namespace ClusterInference.Tests;

public partial class ArchitectureTests
{
    private static readonly string[] Layers =
    [
        "Guards",
        "Threading",
        "Numerics",
        "Results",
        "Hypotheses",
        "Data",
        "Spatial",
        "Estimation",
        "Clustering",
        "Dependence",
        "Variance",
        "FewClusters",
        "Calibration",
        "Resampling",
        "InternalInstruments",
    ];

    private static readonly string Core = Path.Combine(TestData.Root, "src", "ClusterInference");

    [Fact]
    public void Every_folder_is_a_known_layer() =>
        Directory.GetDirectories(Core).Select(Path.GetFileName).Except(["bin", "obj"]).Should().BeEquivalentTo(Layers);

    [Fact]
    public void A_folder_uses_only_those_above_it_and_names_its_namespace()
    {
        foreach ((int level, string layer) in Layers.Index())
        {
            foreach (string file in Directory.GetFiles(Path.Combine(Core, layer), "*.cs", SearchOption.AllDirectories))
            {
                string text = File.ReadAllText(file),
                    code = Comments().Replace(text, "");
                string folder = Path.GetRelativePath(Core, Path.GetDirectoryName(file)).Replace(Path.DirectorySeparatorChar, '.');
                code.Should().Contain($"namespace ClusterInference.{folder};", file);
                code.Should().NotContain("LearnedClusters", file);
                foreach (string later in Layers[(level + 1)..])
                    code.Should().NotMatchRegex($@"ClusterInference\.{later}\b|(?<![.\w]){later}\.[A-Z]\w+[.<]", file);
            }
        }
    }

    [Fact]
    public void The_core_depends_on_MathNet_alone() =>
        typeof(LearnedClusters)
            .Assembly.GetReferencedAssemblies()
            .Select(assembly => assembly.Name)
            .Where(name => !name.StartsWith("System", StringComparison.Ordinal))
            .Should()
            .Equal("MathNet.Numerics");

    [GeneratedRegex("//.*")]
    private static partial Regex Comments();
}
