using System.ComponentModel;
using System.Data;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Threading;

namespace ClusterInference.Database;

/// <summary>
/// A table or a query in a database. The engine makes the passes over its rows, and only each cluster's moments are fetched. The library
/// writes nothing, and leaves the connection's settings as they were. It is tested on DuckDB, PostgreSQL and SQLite; others get a warning.
/// </summary>
public sealed record SqlTable
{
    private SqlTable(IDbConnection connection, string source) => (Connection, Source) = (connection, source);

    /// <summary>How long each query may take; null, the default, for no limit.</summary>
    public TimeSpan? Timeout { get; init; }

    /// <summary>The transaction to run in, or null. One that repeats its reads keeps a table that others write to still between the queries.</summary>
    public IDbTransaction? Transaction { get; init; }

    /// <summary>Receives each query on the table before it is sent.</summary>
    public Action<string>? Log { get; init; }

    internal IDbConnection Connection { get; }

    /// <summary>What stands after FROM.</summary>
    internal string Source { get; }

    /// <summary>What a failed query's message adds about the table's name.</summary>
    internal string NameHint { get; private init; } = "";

    /// <summary>A table or view, by its name as the database stores it.</summary>
    /// <param name="connection">Any ADO.NET connection. A closed one is opened for each call, and closed again.</param>
    /// <param name="name">The name, which is quoted, so its letter case may count.</param>
    /// <param name="schema">Its schema, or null for the connection's own.</param>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static SqlTable FromName(IDbConnection connection, string name, string? schema = null)
    {
        ArgumentNullException.ThrowIfNull(connection);
        ArgumentException.ThrowIfNullOrEmpty(name);
        return new SqlTable(connection, (schema is null ? "" : SqlText.Name(schema) + ".") + SqlText.Name(name))
        {
            NameHint =
                schema is null && name.Contains('.', StringComparison.Ordinal)
                    ? " The dot was read as part of the name; give a schema as the second argument."
                    : "",
        };
    }

    /// <summary>The rows of a query, which is run several times and must give the same rows each time.</summary>
    /// <param name="connection">Any ADO.NET connection. A closed one is opened for each call, and closed again.</param>
    /// <param name="query">One SELECT in the engine's own SQL. It is sent as written, so build it from no text that you do not trust.</param>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static SqlTable FromQuery(IDbConnection connection, string query)
    {
        ArgumentNullException.ThrowIfNull(connection);
        ArgumentException.ThrowIfNullOrWhiteSpace(query);

        // The line break ends a comment that the query may close with.
        return new SqlTable(connection, $"({query.TrimEnd().TrimEnd(';')}\n) AS given");
    }

    /// <summary>Fits OLS or 2SLS. Every method that needs only these clusters works on the fit, and any other says that it needs rows.</summary>
    /// <remarks>It is not named Fit, whose second argument on a table in memory is the weights.</remarks>
    /// <param name="formula">As for a table in memory, without lags. It may absorb one effect whose levels each lie in one cluster.</param>
    /// <param name="clusters">The column of cluster ids.</param>
    /// <param name="weights">The column of analytic weights, or null.</param>
    /// <param name="progress">Receives a report as each pass over the rows starts, and when the last ends.</param>
    /// <param name="cancellationToken">Stops the work, and the query that is running.</param>
    /// <exception cref="InvalidInputException">The formula or the data are not valid, or there are too many clusters.</exception>
    /// <exception cref="QueryFailedException">A query failed, or the rows changed between two of them.</exception>
    public RegressionFit FitClustered(
        string formula,
        string clusters,
        string? weights = null,
        IProgress<InferenceProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => Fetch(formula, clusters, weights, byLevel: false, progress, cancellationToken).Fit(cancellationToken);

    /// <summary>Fetches the moments, to add to those of other sources. With an absorbed effect they are fetched for each of its levels.</summary>
    /// <inheritdoc cref="FitClustered" path="/param"/>
    /// <inheritdoc cref="FitClustered" path="/exception"/>
    public Moments Moments(
        string formula,
        string clusters,
        string? weights = null,
        IProgress<InferenceProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => Fetch(formula, clusters, weights, byLevel: true, progress, cancellationToken);

    /// <summary>The table's name or the query. It leaves out the connection, which may hold a password.</summary>
    public override string ToString() => Source;

    private Moments Fetch(
        string formula,
        string clusters,
        string? weights,
        bool byLevel,
        IProgress<InferenceProgress>? progress,
        CancellationToken cancellationToken
    )
    {
        ArgumentNullException.ThrowIfNull(formula);
        ArgumentNullException.ThrowIfNull(clusters);
        if (Timeout is { TotalMilliseconds: <= 0 or > int.MaxValue } timeout)
            throw Guard.Invalid($"Timeout is {timeout}. Use a time above zero and under 24 days, or null for no limit.");
        using Work.Scope scope = Work.Enter(null, cancellationToken);
        using var session = new Session(this, cancellationToken);
        progress?.Report(new InferenceProgress("Counting and centring the rows", 0));
        session.Start();
        var rows = new FittedRows(session, formula, clusters, weights);
        return new MomentQuery(session, rows, byLevel).Fetch(progress);
    }
}
