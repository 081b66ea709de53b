using System.Data;
using System.Globalization;
using ClusterInference.Results;

namespace ClusterInference.Database;

/// <summary>Runs the queries of one call. Each gives its whole answer or an exception.</summary>
internal sealed class Session(SqlTable table, CancellationToken cancellationToken) : IDisposable
{
    // A cancellation that arrives just before the engine starts is lost, so it is repeated.
    private static readonly TimeSpan CancelInterval = TimeSpan.FromMilliseconds(200);

    private bool opened;

    public Dialect Dialect { get; private set; } = new();

    /// <summary>A warning if the engine or its driver is not tested.</summary>
    public InferenceWarning[] Warnings { get; private set; } = [];

    public string Source => table.Source;

    private Channel Channel => new(table.Connection, table.Transaction);

    private string ColumnsQuery => $"SELECT * FROM {Source} WHERE 1 = 0";

    public static double Number(object? value) => value is null ? 0 : Convert.ToDouble(value, CultureInfo.InvariantCulture);

    /// <summary>Counts are sent as doubles, since each engine widens a sum of whole numbers to a type of its own.</summary>
    public static long Count(object? value) => (long)Number(value);

    public static QueryFailedException Changed(string sql) =>
        new(
            "The rows changed between two queries, so their sums do not belong together. Use a Transaction that repeats its reads, or a query that gives the same rows each time. Store a random sample as a table first.",
            sql
        );

    /// <summary>Opens the connection if it is closed, and finds out which engine it reaches.</summary>
    public void Start()
    {
        cancellationToken.ThrowIfCancellationRequested();
        try
        {
            if (table.Connection.State == ConnectionState.Closed)
            {
                table.Connection.Open();
                opened = true;
            }
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            throw new QueryFailedException(Failed(failure), ColumnsQuery, failure);
        }

        (Dialect, Warnings) = Engines.Identify(Channel);
    }

    public StoredColumn[] Columns() =>
        Run(ColumnsQuery, reader => Enumerable.Range(0, reader.FieldCount).Select(at => Describe(reader, at)).ToArray());

    public object?[] Row(string sql) => Rows(sql) is [var only] ? only : throw Changed(sql);

    /// <summary>The rows, but no more than one past the most that are wanted.</summary>
    public List<object?[]> Rows(string sql, long most = long.MaxValue)
    {
        var rows = new List<object?[]>();
        ForEach(sql, rows.Add, most);
        return rows;
    }

    /// <summary>Hands over each row as it arrives, with null for NULL.</summary>
    public void ForEach(string sql, Action<object?[]> take, long most = long.MaxValue) => Run(sql, reader =>
        {
            long count = 0;
            for (; count <= most && !cancellationToken.IsCancellationRequested && reader.Read(); count++)
                take([.. Enumerable.Range(0, reader.FieldCount).Select(at => reader.IsDBNull(at) ? null : reader.GetValue(at))]);
            return count;
        });

    public void Dispose()
    {
        if (opened)
            table.Connection.Close();
    }

    /// <summary>A provider may have no type for a column, which matters only if the formula uses it.</summary>
    private static StoredColumn Describe(IDataReader reader, int at)
    {
        try
        {
            return new StoredColumn(reader.GetName(at), reader.GetFieldType(at), reader.GetDataTypeName(at));
        }
        catch (Exception failure) when (failure is NotSupportedException or InvalidCastException or ArgumentException)
        {
            return new StoredColumn(reader.GetName(at), typeof(object), "unknown");
        }
    }

    private string Failed(Exception failure) =>
        $"A query failed, so there is no result: {Format.OneLine(failure.Message).TrimEnd('.')}. Check the connection and the table, and run it again.{table.NameHint}";

    private void TryCancel(IDbCommand command)
    {
        try
        {
            Dialect.Cancel(command);
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            // The query's own thread reports what became of it.
        }
    }

    private T Run<T>(string sql, Func<IDataReader, T> read)
    {
        cancellationToken.ThrowIfCancellationRequested();
        table.Log?.Invoke(sql);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        stop.CancelAfter(table.Timeout ?? Timeout.InfiniteTimeSpan);
        try
        {
            T answer = Dialect.Run(Channel, channel => Execute(channel, sql, read, stop.Token));

            // An engine that is interrupted may simply give no more rows.
            stop.Token.ThrowIfCancellationRequested();
            return answer;
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            // Providers report a failure with many types of exception.
            cancellationToken.ThrowIfCancellationRequested();
            string message = stop.IsCancellationRequested
                ? FormattableString.Invariant(
                    $"A query took longer than the Timeout of {table.Timeout?.TotalSeconds} s and was stopped, so there is no result. Raise it, or set it to null."
                )
                : Failed(failure);
            throw new QueryFailedException(message + (table.Transaction is null ? "" : Dialect.TransactionHint), sql, failure);
        }
    }

    private T Execute<T>(Channel channel, string sql, Func<IDataReader, T> read, CancellationToken stop)
    {
        using IDbCommand command = channel.Command(sql);
        command.CommandTimeout = Dialect.CommandSeconds(command, table.Timeout);
        var canceller = new Timer(_ => TryCancel(command));
        try
        {
            using CancellationTokenRegistration registration = stop.Register(() => canceller.Change(TimeSpan.Zero, CancelInterval));
            using IDataReader reader = command.ExecuteReader();
            return read(reader);
        }
        finally
        {
            // Waiting for the timer keeps a late cancellation from hitting the caller's next query.
            canceller.DisposeAsync().AsTask().GetAwaiter().GetResult();
        }
    }
}
