using System.Data;

namespace ClusterInference.Database;

/// <summary>An open connection, and the transaction that its commands join.</summary>
internal sealed record Channel(IDbConnection Connection, IDbTransaction? Transaction)
{
    public IDbCommand Command(string sql)
    {
        IDbCommand command = Connection.CreateCommand();
        command.CommandText = sql;
        if (Transaction is not null)
            command.Transaction = Transaction;
        return command;
    }

    /// <summary>Sends a short statement that reads no table, and gives its first value if it has one.</summary>
    public object? Send(string sql)
    {
        using IDbCommand command = Command(sql);
        return command.ExecuteScalar();
    }
}
