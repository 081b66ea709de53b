namespace ClusterInference.InternalInstruments;

/// <summary>What a column's values say of its tie to the outcome.</summary>
/// <param name="Periods">How far it lags the outcome.</param>
/// <param name="NearMiss">
/// For a column that only resembles that outcome, how, in words that can stand between "its values" and "the outcome". Such a column
/// is warned of, and changes no estimate. Null for a match.
/// </param>
internal sealed record StoredLag(double Periods, string? NearMiss = null);
