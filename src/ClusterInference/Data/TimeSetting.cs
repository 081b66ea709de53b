using System.Globalization;
using ClusterInference.Guards;

namespace ClusterInference.Data;

/// <summary>The calls that declare a table's time, as messages mention them.</summary>
internal static class TimeSetting
{
    public static Setting Panel { get; } = new(nameof(Dataset.WithPanel)) { Usage = $"data.{nameof(Dataset.WithPanel)}(unit, time)" };

    public static Setting Step { get; } = new(nameof(Dataset.WithTimeStep)) { Usage = $"data.{nameof(Dataset.WithTimeStep)}" };

    /// <summary>The call that makes one period a unit of the calendar, such as <c>month</c>.</summary>
    public static Setting StepOf(string unit) =>
        Step with
        {
            Usage = $"{Step.Usage}(time, TimeStep.{CultureInfo.InvariantCulture.TextInfo.ToTitleCase(unit)})",
            Value = unit,
        };
}
