using System.ComponentModel;
using System.Runtime.CompilerServices;
using ClusterInference.Calibration;
using ClusterInference.FewClusters;
using ClusterInference.Guards;
using ClusterInference.InternalInstruments;
using ClusterInference.Reports.Charts;
using ClusterInference.Resampling;
using ClusterInference.Results;

namespace ClusterInference.Reports;

/// <summary>Figures for a paper. Each call returns a whole SVG document that can be read in grey and by colour-blind readers.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Plots
{
    /// <summary>The headline test's clusters on their map. Where places are too many to tell apart, an even selection is drawn.</summary>
    /// <param name="result">An analysis on learned or given partitions.</param>
    /// <exception cref="InvalidInputException">The locations do not have exactly two coordinates.</exception>
    public static string ClusterMap(CalibrationResult result)
    {
        ArgumentNullException.ThrowIfNull(result);
        return new CalibrationDescription(result).Map is { } map
            ? Chart.Draw(map)
            : throw Guard.Invalid(
                $"A map needs two coordinates, but the locations are {result.Locations}. Use longitude and latitude or two planar coordinates, or draw Partition.Assignments on a map of your own."
            );
    }

    /// <summary>Each cluster's own estimate.</summary>
    /// <param name="estimates">The estimates.</param>
    /// <param name="test">A test whose estimate, confidence set and null value are drawn behind them; null for none.</param>
    /// <exception cref="InvalidInputException">The test is of another coefficient.</exception>
    public static string ClusterEstimates(ClusterEstimates estimates, TestResult? test = null)
    {
        ArgumentNullException.ThrowIfNull(estimates);
        return test is null || test.Coefficient == estimates.Coefficient
            ? Chart.Draw(new EstimatesDescription(estimates).Against(test))
            : throw Guard.Invalid(
                $"The estimates are of '{estimates.Coefficient}' but the test is of '{test.Coefficient}'. Give a test of the same coefficient, or none."
            );
    }

    /// <summary>Fitted against empirical correlation, by distance.</summary>
    /// <param name="result">An analysis on learned or given partitions.</param>
    public static string Correlogram(CalibrationResult result)
    {
        ArgumentNullException.ThrowIfNull(result);
        return Chart.Draw(new CalibrationDescription(result).Correlogram);
    }

    /// <summary>Simulated size before calibration and power after it, by number of clusters, for each test in the headline's form.</summary>
    /// <param name="result">An analysis on learned or given partitions.</param>
    public static string SizeAndPower(CalibrationResult result)
    {
        ArgumentNullException.ThrowIfNull(result);
        return Chart.Draw(new CalibrationDescription(result).SizeAndPower);
    }

    /// <summary>The estimate and confidence set of every test, a row each. An arrow marks an infinite end.</summary>
    /// <param name="results">Any methods' results, or the tests of a coefficient table.</param>
    /// <exception cref="InvalidInputException">There is no test.</exception>
    public static string Intervals(params IEnumerable<IInferenceResult> results)
    {
        ArgumentNullException.ThrowIfNull(results);
        (string, TestResult)[] rows = [.. results.SelectMany(result => result.Tests).Select(test => ("", test))];
        return rows.Length > 0
            ? IntervalChart.Draw(rows, standsAlone: true)
            : throw Guard.Invalid($"There are no tests to draw. Give at least one result.");
    }

    /// <summary>The same, for languages such as F# that pass only arrays as a list of arguments.</summary>
    /// <param name="results">Any methods' results.</param>
    /// <exception cref="InvalidInputException">There is no test.</exception>
    [OverloadResolutionPriority(-1)]
    public static string Intervals(params IInferenceResult[] results) => Intervals(results.AsEnumerable());

    /// <summary>Score subsampling's critical values by subsample size, with the size chosen.</summary>
    /// <param name="result">The result of score subsampling.</param>
    public static string CriticalValues(ScoreSubsamplingResult result)
    {
        ArgumentNullException.ThrowIfNull(result);
        return Chart.Draw(new SubsamplingDescription(result).CriticalValues());
    }

    /// <summary>The internal-instrument estimate, its confidence sets under both variances, and the effective sample size at each value of a sweep.</summary>
    /// <param name="sweep">The sweep.</param>
    /// <param name="axisLabel">What was swept, such as <c>Cutoff (km)</c>; null for a general label.</param>
    public static string Sweep(InternalIvSweep sweep, string? axisLabel = null)
    {
        ArgumentNullException.ThrowIfNull(sweep);
        return SweepChart.Draw(new SweepDescription(sweep).Path(), axisLabel);
    }

    /// <summary>
    /// The entries of the leave-out matrix A above 0.01 and above 0.1 in size, with rows sorted by cluster. Marks outside the
    /// diagonal blocks show how shared controls link the clusters. Above 2,000 rows, the first 300 are drawn.
    /// </summary>
    /// <param name="result">An internal-instrument analysis.</param>
    public static string LeaveOutMatrix(InternalIvResult result)
    {
        ArgumentNullException.ThrowIfNull(result);
        return Chart.Draw(new InternalIvDescription(result).LeaveOutMatrix());
    }
}
