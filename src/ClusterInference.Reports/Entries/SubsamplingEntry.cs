using ClusterInference.Reports.Charts;
using ClusterInference.Reports.Content;
using ClusterInference.Resampling;
using ClusterInference.Results;
using static System.FormattableString;

namespace ClusterInference.Reports.Entries;

/// <summary>Score subsampling's tests, with the critical values at each size.</summary>
internal sealed class SubsamplingEntry(ScoreSubsamplingResult result, string? label) : TestEntry(result, result.Fit, label)
{
    public override string Kind => "scoreSubsampling";

    public override IEnumerable<string> Facts
    {
        get
        {
            IReadOnlyList<SubsampleCriticalValues> all = result.CriticalValues;
            SubsampleCriticalValues chosen = all.First(values => values.Size == result.SubsampleSize);
            string how = all.Count == 1 ? "as given" : Invariant($"the least volatile size from {all[0].Size:N0} to {all[^1].Size:N0}");
            return
            [
                Invariant(
                    $"Score subsampling: critical values {Format.Fixed(chosen.Lower, 3)} and {Format.Fixed(chosen.Upper, 3)} from {chosen.Subsets:N0} subsets of {chosen.Size:N0} clusters, {how}; seed {result.Options.Seed}."
                ),
            ];
        }
    }

    public override Fields Details() =>
        base.Details()
            .With(
                new()
                {
                    ["subsampleSize"] = result.SubsampleSize,
                    ["floorBinds"] = result.FloorBinds,
                    ["criticalValues"] = result.CriticalValues.Select(values => new Fields
                    {
                        ["size"] = values.Size,
                        ["subsets"] = values.Subsets,
                        ["lower"] = values.Lower,
                        ["upper"] = values.Upper,
                        ["volatility"] = values.Volatility,
                    }),
                }
            );

    public override IEnumerable<Figure> Figures() =>
        [
            new(
                CriticalValueChart.Draw(result),
                "Critical values of the t statistic by subsample size. Unless a size is given, the one where they vary least is used."
            ),
        ];
}
