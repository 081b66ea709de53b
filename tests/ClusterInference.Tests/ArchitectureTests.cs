using System.ComponentModel;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using ClusterInference.Data;
using ClusterInference.Estimation;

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
        "Database",
        "Clustering",
        "Dependence",
        "Variance",
        "FewClusters",
        "Calibration",
        "PrincipalComponents",
        "Resampling",
        "InternalInstruments",
    ];

    private static readonly string Source = Path.Combine(TestData.Root, "src");
    private static readonly string Core = Path.Combine(Source, "ClusterInference");

    /// <summary>What may be written only in some places: a pattern, and the starts of those paths under src.</summary>
    public static TheoryData<string, string[]> Homes =>
        new()
        {
            // An estimator's internals.
            {
                @"Estimation\.(Linear|Nonlinear)\b|\b(Solution|Absorber)\b|\bLeastSquares\.|Bread\.Root\b",
                ["ClusterInference/Estimation/"]
            },
            { @"(?<!InternalIvModel\.)\bDesign\b(?!,)", ["ClusterInference/Estimation/", "ClusterInference/Data/"] },
            // Which family a fit has. The tool passes the user's word on without looking at it.
            {
                $@"ModelFamily\.|[oO]ptions\.Family|\b({string.Join('|', Enum.GetNames<ModelFamily>()[1..])})\b|Model\.Label\s*(==|!=|is\b)",
                ["ClusterInference/Estimation/"]
            },
            { @"\bRankAcross\b", ["ClusterInference/Estimation/FittedModel.cs", "ClusterInference/Variance/Cr1.cs"] },
            {
                @"\b(Lanes512|PortableLanes|ScalarLanes)\b",
                ["ClusterInference/Numerics/Lanes", "ClusterInference/Numerics/PortableLanes", "ClusterInference/Numerics/ScalarLanes"]
            },
            { @"\b(KernelSearch|DampedCosineCurve)\b|new GaussianModel", ["ClusterInference/Dependence/"] },
            // Arithmetic on MathNet's matrices goes through a provider that the process or its environment can change.
            {
                @"MathNet\.Numerics\.(LinearAlgebra|Providers)",
                [
                    "ClusterInference/Numerics/QuadraticEigen.cs",
                    "ClusterInference/Spatial/",
                    "ClusterInference/Estimation/Regression.cs",
                    "ClusterInference/Dependence/Qmle.cs",
                    "ClusterInference/Variance/CoefficientTable.cs",
                    "ClusterInference/InternalInstruments/InternalIvResult.cs",
                ]
            },
            { @"\bLinearForms\b", ["ClusterInference/Dependence/", "ClusterInference/FewClusters/"] },
            { @"""[^""\n]*[ (]--[a-z][^""\n]*""", ["ClusterInference.Cli/"] },
        };

    [Fact]
    public void Every_folder_is_a_known_layer() =>
        Directory.GetDirectories(Core).Select(Path.GetFileName).Except(["bin", "obj"]).Should().BeEquivalentTo(Layers);

    [Fact]
    public void A_folder_uses_only_those_above_it_and_names_its_namespace()
    {
        foreach ((int level, string layer) in Layers.Index())
        {
            foreach ((string file, string code) in Files(Path.Combine(Core, layer)))
            {
                code.Should().Contain($"namespace {Path.GetDirectoryName(file).Replace(Path.DirectorySeparatorChar, '.')};", file);
                code.Should().NotContain("LearnedClusters", file);
                foreach (string later in Layers[(level + 1)..])
                    code.Should().NotMatchRegex($@"ClusterInference\.{later}\b|(?<![.\w]){later}\.[A-Z]\w+[.<]", file);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Homes))]
    public void Each_job_stays_in_its_home(string pattern, string[] homes) =>
        Files(Source)
            .Where(file => Regex.IsMatch(file.Code, pattern))
            .Select(file => file.Path)
            .Should()
            .NotBeEmpty()
            .And.OnlyContain(path => homes.Any(home => path.StartsWith(home, StringComparison.Ordinal)));

    [Fact]
    public void Every_tolerance_in_the_core_is_a_named_constant() =>
        Files(Core)
            .Where(file => Regex.IsMatch(Constants().Replace(file.Code, ""), @"\de-\d"))
            .Select(file => file.Path)
            .Should()
            .BeEmpty();

    [Fact]
    public void The_core_depends_on_MathNet_alone() =>
        typeof(LearnedClusters)
            .Assembly.GetReferencedAssemblies()
            .Select(assembly => assembly.Name)
            .Where(name => !name.StartsWith("System", StringComparison.Ordinal))
            .Should()
            .Equal("MathNet.Numerics");

    /// <summary>Completion offers one route to a method: the one after a dot on a fit or a result.</summary>
    [Fact]
    public void A_static_twin_of_a_dot_method_is_hidden_from_completion()
    {
        MethodInfo[] methods =
        [
            .. new[] { typeof(RegressionFit), typeof(JournalTable) }
                .SelectMany(type => type.Assembly.GetExportedTypes())
                .SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.Static))
                .Where(method => !method.IsSpecialName && method.GetParameters().Length > 0),
        ];
        ILookup<bool, MethodInfo> byIsDot = methods.ToLookup(method => method.IsDefined(typeof(ExtensionAttribute)));
        Type[] receivers = [.. byIsDot[true].Select(method => method.GetParameters()[0].ParameterType).Except([typeof(Dataset)])];

        byIsDot[true].Should().NotContain(method => IsHidden(method));
        byIsDot[false]
            .Where(method => receivers.Contains(method.GetParameters()[0].ParameterType))
            .Should()
            .NotBeEmpty()
            .And.OnlyContain(method => IsHidden(method));
    }

    private static bool IsHidden(MemberInfo member) =>
        member.GetCustomAttribute<EditorBrowsableAttribute>()?.State == EditorBrowsableState.Never
        || (member.DeclaringType is { } type && IsHidden(type));

    /// <summary>Each source file's path under src, and its code without comments.</summary>
    private static IEnumerable<(string Path, string Code)> Files(string folder) =>
        from file in Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories)
        let path = Path.GetRelativePath(Source, file).Replace(Path.DirectorySeparatorChar, '/')
        where !path.Contains("/obj/", StringComparison.Ordinal)
        select (path, Comments().Replace(File.ReadAllText(file), ""));

    [GeneratedRegex("//.*")]
    private static partial Regex Comments();

    [GeneratedRegex(@"\bconst [^;]*;")]
    private static partial Regex Constants();
}
