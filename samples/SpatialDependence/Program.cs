using ClusterInference;
using ClusterInference.IO;

// Learned clusters in more detail: what was chosen and why, every coefficient, and the other recipes.
var data = DataFile.Read(Path.Combine(AppContext.BaseDirectory, "us_counties_1980.csv"));
var fit = data.Fit("turnout ~ college + homeownership + income");
var locations = data.Geographic("lon", "lat");

var college = fit.LearnedClusters("college", locations);
Console.WriteLine($"{college}\n\n{college.ClusterEstimates}\n");
foreach (var candidate in college.Candidates.Where(candidate => candidate.Method == college.Options.Method))
    Console.WriteLine(candidate);

// The partitions depend on the places alone, so they serve any coefficient and any recipe.
var table = fit.LearnedClustersTable(locations, new() { Partitions = college.Partitions });
var efficient = fit.LearnedClusters("college", locations, LearnedClustersOptions.Efficient with { Partitions = college.Partitions });
var published = fit.LearnedClusters("college", locations, LearnedClustersOptions.Published with { Partitions = college.Partitions });
Console.WriteLine($"\n{table}\n");
Console.WriteLine($"college, efficient: {efficient.Headline.ConfidenceSet}");
Console.WriteLine($"college, as published: {published.Headline.ConfidenceSet}");
Console.WriteLine($"college, ignoring dependence: {fit.Hc1()["college"].ConfidenceSet}");
