using ClusterInference.InternalInstruments;
using ClusterInference.Reports.Content;
using ClusterInference.Results;

namespace ClusterInference.Reports.Entries;

/// <summary>The internal-instrument test and OLS, with what the instrument allows for and what it costs.</summary>
internal sealed class InternalIvEntry(InternalIvResult result, string? label) : TestEntry(result, result.Fit, label)
{
    public override string Kind => "internalIv";

    public override IEnumerable<string> Facts =>
        [
            $"Allows for: {result.Exclusion} ({Format.Count(result.OpenPairs)} open pairs).",
            Recipe(result.Options),
            $"Effective sample size: {Format.Fixed(result.EffectiveSampleSize, 1)}. Off-diagonal share: {Format.Fixed(result.OffDiagonalShare, 3)}.",
        ];

    public static string Recipe(InternalIvOptions options) =>
        $"Model: {options.Model}. Variance: {options.Variance}, {(options.CenterVariance ? "centred" : "as published")}.";

    public static Fields Instrument(InternalIvResult? result) =>
        new()
        {
            ["exclusion"] = result?.Exclusion.ToString(),
            ["openPairs"] = result?.OpenPairs,
            ["effectiveSampleSize"] = result?.EffectiveSampleSize,
            ["offDiagonalShare"] = result?.OffDiagonalShare,
        };

    public override Fields Details() => base.Details().With(Instrument(result));

    public override IEnumerable<Fields> Rows() => base.Rows().Select((row, at) => at == 0 ? row.With(Instrument(result)) : row);
}
