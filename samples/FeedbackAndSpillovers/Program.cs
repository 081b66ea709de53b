using ClusterInference;
using ClusterInference.Data;
using ClusterInference.InternalInstruments;
using ClusterInference.IO;
using MathNet.Numerics.Distributions;

// A simulated dynamic panel with a persistence of 0.5. Today's error is part of tomorrow's regressor, so OLS is far too low.
var random = new Random(1);
var panel = Dataset
    .FromRecords(
        Enumerable
            .Range(0, 1_000)
            .SelectMany(firm =>
            {
                double effect = Normal.Sample(random, 0, 0.5),
                    sales = Normal.Sample(random, 2 * effect, 1);
                return Enumerable
                    .Range(2015, 6)
                    .Select(year => new
                    {
                        firm,
                        year,
                        sales = sales = effect + 0.5 * sales + Normal.Sample(random, 0, 1),
                    });
            })
    )
    .WithPanel("firm", "year");
var persistence = panel.Fit("sales ~ lag(sales, 1:2) | firm + year");
Console.WriteLine($"{persistence.DynamicPanel("lag(sales)")}\n");

// Graduates may raise turnout in nearby counties of their state too. How much does the estimate depend on how far that reaches?
var counties = DataFile.Read(Path.Combine(AppContext.BaseDirectory, "us_counties_1980.csv"));
var turnout = counties.Fit("turnout ~ college + homeownership + income | state");
Console.WriteLine(
    turnout.InternalIvSweep(
        "college",
        "state",
        [0, 40, 80, 120],
        km => Exclusion.Distance(counties.Geographic("lon", "lat"), km),
        new() { Model = InternalIvModel.DoublyRobust }
    )
);
