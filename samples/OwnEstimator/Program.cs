using ClusterInference;
using ClusterInference.Estimation;
using ClusterInference.IO;
using OwnEstimator;

// The library has no median regression. It needs only the estimate from any rows, and each row's score.
var counties = DataFile.Read(Path.Combine(AppContext.BaseDirectory, "us_counties_1980.csv"));
var median = new MedianRegression(counties, "turnout", "college", "homeownership", "income");
var fit = Regression.FitCustom(counties, "college", median.Slope, median.Scores());

Console.WriteLine(fit.LearnedClusters("college", counties.Geographic("lon", "lat")));
