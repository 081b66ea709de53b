using ClusterInference.Results;
using ClusterInference.Results.Descriptions;
using ClusterInference.Results.Figures;
using static System.FormattableString;

namespace ClusterInference.Resampling;

/// <summary>Score subsampling's tests, with the critical values at each size.</summary>
internal sealed class SubsamplingDescription(ScoreSubsamplingResult result) : TestsDescription(result)
{
    public override string Kind => "scoreSubsampling";

    public override string Title => "Score subsampling";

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

    public override IEnumerable<Figure> Figures => [CriticalValues()];

    public CriticalValueFigure CriticalValues()
    {
        ScoreSubsamplingOptions options = result.Options;
        (double X, double Y)[] upper = [.. result.CriticalValues.Select(values => ((double)values.Size, values.Upper))];
        (double X, double Y)[] lower = [.. result.CriticalValues.Select(values => ((double)values.Size, -values.Lower))];
        (string Name, (double X, double Y)[] Points)[] tails = options.Alternative switch
        {
            Alternative.Greater => [("Upper tail", upper)],
            Alternative.Less => [("Lower tail, sign reversed", lower)],
            _ => options.Symmetric ? [("Subsampling, for |t|", upper)] : [("Upper tail", upper), ("Lower tail, sign reversed", lower)],
        };
        return new(options, tails, result.SubsampleSize)
        {
            Caption =
                "Critical values of the t statistic by subsample size. Unless a size is given, the one where they vary least is used.",
        };
    }
}
