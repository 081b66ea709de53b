using ClusterInference.Data;

namespace ClusterInference.Database;

/// <summary>An expression of a formula in SQL.</summary>
/// <param name="Kind">What it holds. Dates are days since 1970.</param>
/// <param name="Sql">Its value, which is NULL where it is missing or undefined, and never makes the engine fail for either.</param>
/// <param name="Missing">The condition, itself never NULL, that it is missing. The other NULLs are undefined, as log(0) is.</param>
internal sealed record SqlValue(ColumnKind Kind, string Sql, string Missing)
{
    /// <summary>A shorter form, for rows in which it is known to be neither.</summary>
    public string Plain { get; init; } = Sql;

    /// <summary>What to group by. For a column that is the column itself, by which an engine can tell that it is the key of its shards.</summary>
    public string Key { get; init; } = Sql;

    /// <summary>For a whole or decimal number as it is stored or written, its value with every digit; otherwise null.</summary>
    public string? Exact { get; init; }

    /// <summary>Whether it is 0 or 1 wherever it has a value.</summary>
    public bool IsCondition { get; init; }

    public string Undefined => $"(({Sql}) IS NULL AND NOT ({Missing}))";
}
