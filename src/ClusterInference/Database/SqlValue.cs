using ClusterInference.Data;
using static ClusterInference.Database.SqlText;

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

    /// <summary>For a column of decimals, its type, in which written numbers are compared with it; otherwise null.</summary>
    public DecimalType? Decimals { get; init; }

    /// <summary>Whether it is stored in single precision, and so is compared and printed in that.</summary>
    public bool IsSingle { get; init; }

    /// <summary>
    /// For a single-precision column and what is computed from it: the same on the decimals that it stands for, so that 10 times 0.7 is 7
    /// and not 6.9999999. Otherwise null.
    /// </summary>
    public string? FromDecimals { get; init; }

    /// <summary>As <see cref="Column.AsWritten"/>. Which rows are missing or undefined does not depend on the use.</summary>
    public string AsWritten => FromDecimals is null ? Sql : Only($"({Sql}) IS NOT NULL", $"COALESCE({FromDecimals}, {Sql})");

    /// <summary>Whether comparisons and levels take <see cref="AsWritten"/>. A column itself needs no such detour.</summary>
    public bool IsComputedFromSingle => FromDecimals is not null && !IsSingle;

    public string AsCompared => IsComputedFromSingle ? AsWritten : Sql;

    /// <summary>Its level, in a row that is used.</summary>
    public string Level => IsComputedFromSingle ? AsWritten : Plain;

    /// <summary>For a condition, itself as true, false or NULL; otherwise null.</summary>
    public string? Holds { get; private init; }

    public string Undefined => $"(({Sql}) IS NULL AND NOT ({Missing}))";

    /// <summary>Its number repeats the condition, so conditions are combined through <see cref="Holds"/>, which does not.</summary>
    public static SqlValue Condition(string holds, string missing) =>
        new(ColumnKind.Number, AsDouble($"CASE WHEN {holds} THEN 1 WHEN NOT {holds} THEN 0 END"), missing) { Holds = holds };

    /// <summary>"And" is false as soon as any condition is, and "or" true, even if the others are missing or undefined.</summary>
    public static SqlValue Connect(SqlValue[] conditions, bool isOr)
    {
        if (conditions is [var only])
            return only;
        string holds = $"({string.Join(isOr ? " OR " : " AND ", conditions.Select(condition => condition.Holds))})",
            anyMissing = Any(conditions.Select(condition => condition.Missing));
        return Condition(holds, anyMissing == False ? False : $"({anyMissing} AND {holds} IS NULL)");
    }
}
