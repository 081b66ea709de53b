using System.Diagnostics;
using ClusterInference.Results.Figures;
using ClusterInference.Spatial;

namespace ClusterInference.Reports.Charts;

/// <summary>Finds the chart for each kind of figure.</summary>
internal static class Chart
{
    public static string Draw(Figure figure) =>
        figure switch
        {
            MapFigure map => MapChart.Draw(map.Sites, map.Partition, map.Locations),
            EstimatesFigure estimates => EstimatesChart.Draw(estimates),
            CorrelogramFigure correlogram => CorrelogramChart.Draw(correlogram),
            SizePowerFigure simulated => SizePowerChart.Draw(simulated),
            CriticalValueFigure critical => CriticalValueChart.Draw(critical),
            SweepFigure sweep => SweepChart.Draw(sweep, null),
            MatrixFigure matrix => LeaveOutChart.Draw(matrix),
            _ => throw new UnreachableException($"No chart draws a {figure.GetType().Name}."),
        };
}
