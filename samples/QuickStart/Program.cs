using ClusterInference;
using ClusterInference.Estimation;
using ClusterInference.IO;
using ClusterInference.Spatial;

// Did better-educated counties vote more in 1980, once neighbours are allowed to resemble each other?
var data = DataFile.Read(Path.Combine(AppContext.BaseDirectory, "us_counties_1980.csv"));
var fit = Regression.Fit(data, "turnout ~ college + homeownership + income");
var result = LearnedClusters.Infer(fit, "college", Locations.Geographic("lon", "lat"));
Console.WriteLine(result);
