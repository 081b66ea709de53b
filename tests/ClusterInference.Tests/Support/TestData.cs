using ClusterInference.Data;
using ClusterInference.IO;

namespace ClusterInference.Tests.Support;

/// <summary>The shipped data sets, and those that may not be shipped and come from CLUSTER_INFERENCE_DATA.</summary>
internal static class TestData
{
    public const string CountyFormula = "turnout ~ college + homeownership + income";
    public const string ProductionFormula = "log(gsp) ~ log(pcap) + log(pc) + log(emp) + unemp";
    public const string AfghanFormula =
        "turnout ~ wind06 + wind12 + temp00 + temp06 + temp12 + rain00 + rain06 + rain12 + I(wind06^2) + I(wind12^2) + I(temp00^2)"
        + " + I(temp06^2) + I(temp12^2) + I(rain00^2) + I(rain06^2) + I(rain12^2) + prior_wind + population + round | attacks ~ morning_wind";

    public static string Root { get; } = FindRoot();

    public static string CountiesPath => Path.Combine(Root, "samples", "data", "us_counties_1980.csv");

    public static Dataset Counties => field ??= DataFile.Read(CountiesPath);

    public static Dataset Houses => DataFile.Read(Path.Combine(Root, "samples", "data", "lucas_house_sales.csv"));

    public static string ExternalFolder => Environment.GetEnvironmentVariable("CLUSTER_INFERENCE_DATA");

    /// <summary>Null unless the folder is set, so that tests which need it are reported as skipped.</summary>
    public static string SkipReason =>
        string.IsNullOrEmpty(ExternalFolder)
            ? "Needs data that may not be redistributed: set CLUSTER_INFERENCE_DATA to their folder."
            : null;

    public static Dataset Afghan => External("afghan_turnout_2014.csv");

    public static Dataset Production => External("us_state_production.csv");

    public static Dataset UkFirms => External("uk_firm_employment.csv");

    public static Dataset Democracy => External("democracy_growth.csv");

    /// <summary>A small synthetic input that stands for a kind of fault.</summary>
    public static string CasePath(string name) => Path.Combine(Root, "tests", "ClusterInference.Tests", "Cases", "Fixtures", name);

    public static Dataset Case(string name) => DataFile.Read(CasePath(name));

    public static string ExternalPath(string name) => Path.Combine(Path.GetFullPath(ExternalFolder, Root), name);

    private static Dataset External(string name) => DataFile.Read(ExternalPath(name));

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "ClusterInference.sln")))
            folder = folder.Parent;
        return folder.FullName;
    }
}

public sealed class ExternalDataFactAttribute : FactAttribute
{
    public ExternalDataFactAttribute() => Skip = TestData.SkipReason;
}

public sealed class ExternalDataTheoryAttribute : TheoryAttribute
{
    public ExternalDataTheoryAttribute() => Skip = TestData.SkipReason;
}
