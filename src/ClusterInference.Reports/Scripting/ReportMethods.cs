using ClusterInference.Calibration;
using ClusterInference.Reports;
using ClusterInference.Results;
using ClusterInference.Variance;

namespace ClusterInference;

/// <summary>Reports and plots, by typing a dot after a result.</summary>
public static class ReportMethods
{
    /// <summary>A report that holds the result, with its tables, plots and settings. More can be added to it.</summary>
    /// <param name="result">Any method's result.</param>
    /// <param name="title">The heading; null for none.</param>
    public static Report ToReport(this IInferenceResult result, string? title = null) => new Report(title).Add(result);

    /// <inheritdoc cref="Plots.ClusterMap"/>
    public static Plot Map(this CalibrationResult result) => new(Plots.ClusterMap(result));

    /// <summary>Each cluster's own estimate, over the headline test's confidence set.</summary>
    /// <param name="result">An analysis on learned or given partitions.</param>
    public static Plot PlotEstimates(this CalibrationResult result)
    {
        ArgumentNullException.ThrowIfNull(result);
        return new(Plots.ClusterEstimates(result.ClusterEstimates, result.Headline));
    }

    /// <inheritdoc cref="Plots.Correlogram"/>
    public static Plot PlotCorrelogram(this CalibrationResult result) => new(Plots.Correlogram(result));

    /// <summary>
    /// Some coefficients with their confidence sets. The dummies of one numeric category, as in an event study, stand at their
    /// levels, with a hollow point at zero for a level named by <c>ref</c>.
    /// </summary>
    /// <param name="table">The tests.</param>
    /// <param name="pattern">The coefficients: a category such as <c>C(rel)</c>, a range such as <c>C(rel)[-4:4]</c>, or text with <c>*</c>.</param>
    /// <param name="across">The label of the horizontal axis; null for the category's name.</param>
    /// <param name="up">The label of the vertical axis; null for one that names the outcome.</param>
    public static Plot PlotCoefficients(this CoefficientTable table, string pattern, string? across = null, string? up = null) =>
        new JournalTable().Add(table).PlotCoefficients(pattern, across, up);
}
