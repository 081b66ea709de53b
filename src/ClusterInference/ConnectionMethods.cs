using System.Data;
using ClusterInference.Database;

namespace ClusterInference;

/// <summary>Names a table of a database by typing a dot, so that a script needs no further <c>using</c> line.</summary>
public static class ConnectionMethods
{
    /// <inheritdoc cref="Database.SqlTable.FromName"/>
    public static SqlTable SqlTable(this IDbConnection connection, string name, string? schema = null) =>
        Database.SqlTable.FromName(connection, name, schema);

    /// <inheritdoc cref="Database.SqlTable.FromQuery"/>
    public static SqlTable SqlQuery(this IDbConnection connection, string query) => Database.SqlTable.FromQuery(connection, query);
}
