using System.Data;

namespace ClusterInference.Database;

/// <summary>
/// PostgreSQL. By default it compiles a costly query to machine code, which for hundreds of sums takes far longer than running them and
/// cannot be cancelled. So each query runs with that turned off, in a transaction or savepoint of its own that is then rolled back.
/// The rollback restores the setting, and keeps a failure or a timeout from aborting the caller's transaction.
/// </summary>
internal sealed class PostgresDialect : Dialect
{
    private const string Savepoint = "SAVEPOINT cluster_inference";

    // NUMERIC without a precision holds at least this, and compares exactly with every other.
    private static readonly DecimalType Numeric = new("NUMERIC", 1_000, 1_000);

    private static readonly string[] TextTypes = ["text", "citext", "character", "character varying", "varchar", "bpchar"];

    public override T Run<T>(Channel channel, Func<Channel, T> query)
    {
        if (!IsInTransaction(channel))
        {
            using IDbTransaction own = channel.Connection.BeginTransaction();
            return WithoutCompiling(channel with { Transaction = own }, query, own.Rollback);
        }

        channel.Send(Savepoint);
        return WithoutCompiling(channel, query, () => channel.Send($"ROLLBACK TO {Savepoint}; RELEASE {Savepoint}"));
    }

    protected override SqlValue? Read(Session session, StoredColumn column)
    {
        if (column.TypeNameHas("time with time zone"))
            return null;

        // Money has no cast to a double but through NUMERIC.
        if (column.Type == typeof(decimal))
            return Decimals($"CAST({column.Sql} AS NUMERIC)") with { Key = column.Sql, Decimals = Numeric };

        // An enum fails when it is compared with a text that is not among its labels.
        bool isOtherText = column.Type == typeof(string) && !TextTypes.Contains(column.TypeName.Split('(')[0].Split('.')[^1]);
        return isOtherText ? Words($"CAST({column.Sql} AS VARCHAR)") with { Key = column.Sql } : base.Read(session, column);
    }

    /// <summary>
    /// The caller may have begun one without telling us. Two statements share their transaction's start only if they share the transaction.
    /// </summary>
    private static bool IsInTransaction(Channel channel)
    {
        const string Start = "SELECT CAST(transaction_timestamp() AS TEXT)";
        return Equals(channel.Send(Start), channel.Send(Start));
    }

    private static T WithoutCompiling<T>(Channel channel, Func<Channel, T> query, Action rollBack)
    {
        T answer;
        try
        {
            // The second keeps a session that prints few digits from rounding a single-precision number further.
            channel.Send("SET LOCAL jit = off; SET LOCAL extra_float_digits = 3");
            answer = query(channel);
        }
        catch
        {
            // A lost connection has nothing to roll back, and trying would hide why it was lost.
            if (channel.Connection.State.HasFlag(ConnectionState.Open))
                rollBack();
            throw;
        }

        rollBack();
        return answer;
    }
}
