using ClusterInference.Guards;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Resampling;

/// <summary>How <see cref="ScoreSubsampling"/> works. A size with no more subsets than draws uses all of them.</summary>
public sealed record ScoreSubsamplingOptions : ResamplingOptions, IPreset<ScoreSubsamplingOptions>
{
    // 32^0.8 is 16, but computes to just above it.
    private const double PowerRounding = 1e-9;

    /// <summary>Creates the default options.</summary>
    public ScoreSubsamplingOptions() { }

    /// <summary>Copies a preset, for languages such as F# that have no <c>with</c> and set properties as they construct.</summary>
    /// <param name="preset">The options to start from.</param>
    public ScoreSubsamplingOptions(IPreset<ScoreSubsamplingOptions> preset)
        : this(preset.Options) { }

    ScoreSubsamplingOptions IPreset<ScoreSubsamplingOptions>.Options => this;

    /// <summary>The paper's recipe: raw scores, equal tails, no correction and no floor.</summary>
    public static ScoreSubsamplingOptions Published { get; } =
        new()
        {
            CenterScores = false,
            Symmetric = false,
            FinitePopulationCorrection = false,
            JackknifeFloor = false,
        };

    /// <summary>Resample the scores of the residuals, so that the true coefficients do not move the critical value. Default true.</summary>
    public bool CenterScores { get; init; } = true;

    /// <summary>For a two-sided test, use one quantile of |t| instead of one for each tail. Default true.</summary>
    public bool Symmetric { get; init; } = true;

    /// <summary>Divide the critical values by √(1 − b/G), since subsets are drawn without replacement. Default true.</summary>
    public bool FinitePopulationCorrection { get; init; } = true;

    /// <summary>Never give less than the CR3 interval. Default true.</summary>
    public bool JackknifeFloor { get; init; } = true;

    /// <summary>A fixed number b of clusters in each subset. Default null: the size whose critical value is least volatile.</summary>
    public int? SubsampleSize { get; init; }

    /// <summary>The smallest size tried. Default null: ⌈√G⌉.</summary>
    public int? MinSubsampleSize { get; init; }

    /// <summary>The largest size tried. Default null: ⌈G^0.8⌉.</summary>
    public int? MaxSubsampleSize { get; init; }

    /// <summary>The most sizes tried, evenly spaced; up to 100. Default 25.</summary>
    public int SizeCount { get; init; } = 25;

    /// <summary>The sizes on each side over which a critical value's volatility is measured. Default 2.</summary>
    public int VolatilityWindow { get; init; } = 2;

    internal IEnumerable<InferenceWarning> Ignored()
    {
        var defaults = new ScoreSubsamplingOptions();
        (Setting, bool IsSet)[] search =
        [
            (Setting.Of(nameof(MinSubsampleSize)), MinSubsampleSize is not null),
            (Setting.Of(nameof(MaxSubsampleSize)), MaxSubsampleSize is not null),
            (Setting.Of(nameof(SizeCount)), SizeCount != defaults.SizeCount),
            (Setting.Of(nameof(VolatilityWindow)), VolatilityWindow != defaults.VolatilityWindow),
        ];
        return SubsampleSize is null
            ? []
            : InferenceWarning.IgnoredIfSet($"{Setting.Of(nameof(SubsampleSize))} fixes the size, so none is searched for", search);
    }

    internal int[] Sizes(int clusterCount)
    {
        Guard.InRange(VolatilityWindow, 1, 49, Setting.Of(nameof(VolatilityWindow)));
        Guard.InRange(SizeCount, 2 * VolatilityWindow + 1, 100, Setting.Of(nameof(SizeCount)));
        int least = SubsampleSize ?? MinSubsampleSize ?? (int)Math.Ceiling(Math.Sqrt(clusterCount));
        int most = SubsampleSize
            ?? MaxSubsampleSize
            ?? Math.Min(clusterCount - 1, (int)Math.Ceiling(Math.Pow(clusterCount, 0.8) - PowerRounding));
        if (clusterCount < 3 || (SubsampleSize is null && most - least < 2 * VolatilityWindow))
            throw Guard.Invalid(
                $"{clusterCount:N0} clusters leave too few subsample sizes, {least} to {most}, to choose one by its volatility. With few clusters use CRS or the wild bootstrap; otherwise widen the range or set {Setting.Of(nameof(SubsampleSize))}."
            );
        Guard.InRange(least, 2, clusterCount - 1, "The subsample size");
        Guard.InRange(most, 2, clusterCount - 1, "The subsample size");
        int count = Math.Min(SizeCount, most - least + 1);
        return [.. Enumerable.Range(0, count).Select(at => least + (int)Math.Round((double)at * (most - least) / Math.Max(1, count - 1)))];
    }

    internal override Fields Settings() =>
        base.Settings()
            .With(
                new()
                {
                    ["centerScores"] = CenterScores,
                    ["symmetric"] = Symmetric,
                    ["finitePopulationCorrection"] = FinitePopulationCorrection,
                    ["jackknifeFloor"] = JackknifeFloor,
                    ["subsampleSize"] = SubsampleSize,
                    ["minSubsampleSize"] = MinSubsampleSize,
                    ["maxSubsampleSize"] = MaxSubsampleSize,
                    ["sizeCount"] = SizeCount,
                    ["volatilityWindow"] = VolatilityWindow,
                }
            );
}
