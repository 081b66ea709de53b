namespace ClusterInference.Database;

/// <summary>A query failed, timed out or lost its connection. Nothing of its answer was used.</summary>
public sealed class QueryFailedException : Exception
{
    internal QueryFailedException(string message, string sql, Exception? innerException = null)
        : base(message, innerException) => Sql = sql;

    /// <summary>The query.</summary>
    public string Sql { get; }
}
