using ClusterInference;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.IO;
using ClusterInference.Spatial;
using ClusterInference.Variance;

// Learned clusters in more detail: what was chosen and why, every coefficient, and the other recipes.
var data = DataFile.Read(Path.Combine(AppContext.BaseDirectory, "us_counties_1980.csv"));
var fit = Regression.Fit(data, "turnout ~ college + homeownership + income");
var locations = Locations.Geographic("lon", "lat");

var college = LearnedClusters.Infer(fit, "college", locations);
Console.WriteLine($"{college}\n\n{college.ClusterEstimates}\n");
foreach (var candidate in college.Candidates.Where(candidate => candidate.Method == FewClusterMethod.Im))
    Console.WriteLine(candidate);

// The partitions depend on the places alone, so they serve any coefficient and any recipe.
var table = LearnedClusters.Table(fit, locations, new() { Partitions = college.Partitions });
var efficient = LearnedClusters.Infer(fit, "college", locations, LearnedClustersOptions.Efficient with { Partitions = college.Partitions });
var published = LearnedClusters.Infer(fit, "college", locations, LearnedClustersOptions.Published with { Partitions = college.Partitions });
Console.WriteLine($"\n{table}\n");
Console.WriteLine($"college, efficient: {efficient.Headline.ConfidenceSet}");
Console.WriteLine($"college, as published: {published.Headline.ConfidenceSet}");
Console.WriteLine($"college, ignoring dependence: {WaldTests.Infer(fit, "college", StandardErrors.Hc1).ConfidenceSet}");
