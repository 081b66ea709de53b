using ClusterInference;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.IO;
using ClusterInference.Spatial;
using ClusterInference.Variance;

// Learned clusters in more detail: what was chosen and why, a second coefficient, and the paper's own recipe.
var data = DataFile.Read(Path.Combine(AppContext.BaseDirectory, "us_counties_1980.csv"));
var fit = Regression.Fit(data, "turnout ~ college + homeownership + income");
var locations = Locations.Geographic("lon", "lat");

var college = LearnedClusters.Infer(fit, "college", locations);
Console.WriteLine($"{college}\n\n{college.ClusterEstimates}\n");
foreach (var candidate in college.Candidates.Where(candidate => candidate.Method == FewClusterMethod.Im))
    Console.WriteLine(candidate);

// The partitions depend on the places alone, so they serve any coefficient and either recipe.
var income = LearnedClusters.Infer(fit, "income", locations, new() { Partitions = college.Partitions });
var published = LearnedClusters.Infer(fit, "college", locations, LearnedClustersOptions.Published with { Partitions = college.Partitions });
Console.WriteLine($"\nincome: {income.Headline.ConfidenceSet}");
Console.WriteLine($"college, as published: {published.Headline.ConfidenceSet}");
Console.WriteLine($"college, ignoring dependence: {WaldTests.Infer(fit, "college", StandardErrors.Hc1).ConfidenceSet}");
