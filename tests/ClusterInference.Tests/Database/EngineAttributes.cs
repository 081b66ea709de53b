using System.Reflection;
using Xunit.Abstractions;
using Xunit.Sdk;

namespace ClusterInference.Tests.Database;

public sealed class PostgresFactAttribute : FactAttribute
{
    public PostgresFactAttribute() => Skip = Engine.SkipReason;
}

/// <summary>A theory whose first argument names an engine. Without a server, its cases on PostgreSQL are reported as skipped.</summary>
[XunitTestCaseDiscoverer("ClusterInference.Tests.Database.EngineTheoryDiscoverer", "ClusterInference.Tests")]
public sealed class EngineTheoryAttribute : TheoryAttribute;

public sealed class EngineTheoryDiscoverer(IMessageSink sink) : TheoryDiscoverer(sink)
{
    protected override IEnumerable<IXunitTestCase> CreateTestCasesForDataRow(
        ITestFrameworkDiscoveryOptions discoveryOptions,
        ITestMethod testMethod,
        IAttributeInfo theoryAttribute,
        object[] dataRow
    ) =>
        dataRow[0] is Engine.Postgres && Engine.SkipReason is { } reason
            ? CreateTestCasesForSkippedDataRow(discoveryOptions, testMethod, theoryAttribute, dataRow, reason)
            : base.CreateTestCasesForDataRow(discoveryOptions, testMethod, theoryAttribute, dataRow);
}

/// <summary>Runs an <see cref="EngineTheoryAttribute"/> on each engine, whose name comes before the given arguments.</summary>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
public sealed class OnEachEngineAttribute(params object[] arguments) : DataAttribute
{
    public IReadOnlyList<object> Arguments => arguments;

    /// <summary>An engine that lacks the type under test.</summary>
    public string? Except { get; set; }

    public override IEnumerable<object[]> GetData(MethodInfo testMethod) =>
        new[] { Engine.DuckDb, Engine.Postgres, Engine.Sqlite }
            .Where(engine => engine != Except)
            .Select(engine => (object[])[engine, .. arguments]);
}
