namespace ClusterInference.Data;

/// <summary>What a <see cref="Column"/> holds.</summary>
public enum ColumnKind
{
    /// <summary>Numbers. In a formula the column is one regressor.</summary>
    Number,

    /// <summary>Categories, as written. In a formula the column becomes dummies.</summary>
    Text,

    /// <summary>Dates, with or without a time of day. As numbers they are days since 1 January 1970.</summary>
    Date,
}
