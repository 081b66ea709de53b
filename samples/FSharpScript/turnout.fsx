// Run with `dotnet fsi turnout.fsx` in a folder that holds us_counties_1980.csv, once the packages' feed is a NuGet source.
#r "nuget: ClusterInference.IO"
#r "nuget: ClusterInference.Reports"

// A column's name converts to clusters, and a coefficient's name to a linear combination.
#nowarn "3391"

open ClusterInference
open ClusterInference.Data
open ClusterInference.Estimation
open ClusterInference.IO
open ClusterInference.Reports

let check claim holds = if not holds then failwith $"Not true: {claim}"
let near (expected: float) (actual: float) = abs (actual - expected) < 1e-9

let counties = DataFile.Read "us_counties_1980.csv"
let fit = counties.Fit("turnout ~ college + homeownership + income")

// A preset is changed by passing it to the constructor, with the settings after it.
let options = LearnedClustersOptions(LearnedClustersOptions.Published, Alpha = 0.01, MaxClusters = 8)
let learned = fit.LearnedClusters("college", counties.Geographic("lon", "lat"), options)
printfn "%O" (Report("Turnout and education").Add learned)
check "the preset and the change both apply" (learned.Options.MaxClustersFromPlaces && learned.Options.Alpha = 0.01)

let tests = fit.Cr1("state")
let gap = tests.Test(LinearCombination(("college", 1.0), ("income", -2.0)))
let both = tests.TestJointly("college", "income")
check "the combination is that of the estimates" (near (fit["college"] - 2.0 * fit["income"]) gap.Estimate)
check "education or income matters" (both.PValue < 0.01)
check "both tests are drawn" (gap.PlotIntervals(learned).Svg.StartsWith "<svg")

// Tables come from columns, or from records in which None is a missing value.
let columns = Dataset(Column.Numbers("y", [ 1.0; 3.0; 2.0; 6.0 ]), Column.Numbers("x", [ 0.0; 1.0; 2.0; 3.0 ]))
check "the slope is 1.4" (near 1.4 (columns.Fit("y ~ x")["x"]))

type Row = { Wage: float option; Years: int voption; Region: string option }

let records =
    Dataset.FromRecords [
        { Wage = Some 10.5; Years = ValueNone; Region = Some "north" }
        { Wage = None; Years = ValueSome 12; Region = None }
    ]
check "options become columns" (records["Wage"].ToNumbers()[0] = 10.5 && records["Years"].ToNumbers()[1] = 12.0)
check "None is missing" (records["Wage"].IsMissing 1 && records["Years"].IsMissing 0 && records["Region"].IsMissing 1)
printfn "Every claim holds."
