using ClusterInference;
using ClusterInference.IO;

// Did better-educated counties vote more in 1980, once neighbours are allowed to resemble each other?
var data = DataFile.Read(Path.Combine(AppContext.BaseDirectory, "us_counties_1980.csv"));
var fit = data.Fit("turnout ~ college + homeownership + income");
var result = fit.LearnedClusters("college", data.Geographic("lon", "lat"));
Console.WriteLine(result);
