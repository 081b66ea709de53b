using ClusterInference.Estimation;
using ClusterInference.IO;
using ClusterInference.Resampling;
using ClusterInference.Results;
using ClusterInference.Variance;

// States hold from 3 to over 250 counties. Can errors clustered by state be trusted, and what do the alternatives say?
var data = DataFile.Read(Path.Combine(AppContext.BaseDirectory, "us_counties_1980.csv"));
var fit = Regression.Fit(data, "turnout ~ college + homeownership + income");
Console.WriteLine($"{ClusterDiagnostics.Compute(fit, "college", "state")}\n");

TestResult[] tests =
[
    WaldTests.Infer(fit, "college", StandardErrors.Hc1),
    WaldTests.Infer(fit, "college", StandardErrors.Cr1("state")),
    WaldTests.Infer(fit, "college", StandardErrors.Cr2("state")),
    WaldTests.Infer(fit, "college", StandardErrors.Cr3("state")),
    WildBootstrap.Infer(fit, "college", "state"),
    PairsBootstrap.Infer(fit, "college", "state"),
    ScoreSubsampling.Infer(fit, "college", "state").Headline,
];
Console.WriteLine("95% confidence sets for college");
foreach (TestResult test in tests)
    Console.WriteLine($"  {test.Method,-20}{test.ConfidenceSet}");
