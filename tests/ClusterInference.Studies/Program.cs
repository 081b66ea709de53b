using System.Globalization;
using ClusterInference;
using ClusterInference.Studies;
using ClusterInference.Studies.Harness;
using ClusterInference.Studies.Learned;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
var studies = new Dictionary<string, (string Purpose, Action<StudySettings> Run)>
{
    ["table1"] = ("the learned-clusters paper's OLS designs", PaperTables.Ols),
    ["table2"] = ("its IV designs", PaperTables.Iv),
    ["table3"] = ("its choices of the number of clusters", PaperTables.Clustering),
    ["curves"] = ("its power curves, Figures 1 and 2", PaperTables.Curves),
    ["misspecified"] = ("errors that our covariance model gets wrong", RobustnessTables.Misspecified),
    ["stress"] = ("heavy tails, regional treatment, a trend and a weak instrument", RobustnessTables.Stress),
    ["placebo"] = ("real turnout and house prices on regressors with no effect", PlaceboStudy.Run),
    ["broad"] = ("the default, Efficient and SCPC under trends, islands and patchy treatments", BroadStudy.Run),
    ["short-range"] = ("what measurement error and spillovers do to Efficient", ShortRangeStudy.Run),
    ["families"] = ("learned clusters on counts, yes/no outcomes and a median regression", FamilyStudy.Run),
    ["subsampling"] = ("coverage with heavy-tailed cluster sizes", SubsamplingStudy.Run),
    ["internal-iv"] = ("feedback, crossed effects and network spillovers", InternalIvStudy.Run),
    ["dynamic-panels"] = ("several lags, levels and persistence, with and without weights", DynamicPanelStudy.Run),
    ["warnings"] = ("how often each method warns on sound data", WarningStudy.Run),
    ["remedies"] = ("joint tests and Conley errors that warn of rejecting too often, and their remedies", RemedyStudy.Run),
};

if (args.Length == 0 || !studies.TryGetValue(args[0], out var study) || StudySettings.Parse(args[1..]) is not { } settings)
{
    Console.Error.WriteLine(
        $"Usage: STUDY [options]\n\n{string.Join('\n', studies.Select(entry => $"  {entry.Key, -18}{entry.Value.Purpose}"))}\n\n{StudySettings.Help}"
    );
    return 2;
}

try
{
    study.Run(settings);
    return 0;
}
catch (InvalidInputException error)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}
