using System.Diagnostics.CodeAnalysis;
using System.Runtime.ExceptionServices;
using ClusterInference.Guards;

namespace ClusterInference.Threading;

/// <summary>
/// Runs independent blocks of work on several threads. Callers fix the blocks without regard to the thread count and combine
/// them in index order, which is what makes results identical on any number of threads.
/// </summary>
internal static class Work
{
    /// <summary>Rows in one block of a pass over the data.</summary>
    public const int BlockRows = 16_384;

    [ThreadStatic]
    private static int limit;

    [ThreadStatic]
    private static CancellationToken ambient;

    /// <summary>If set, is told the limit under which each of the calling thread's loops starts. It lets a test see the scope.</summary>
    [field: ThreadStatic]
    public static Action<int>? Observer { get; set; }

    public static int Threads => limit > 0 ? limit : Environment.ProcessorCount;

    /// <summary>Until disposed, caps the threads of the calling thread's loops and lets the token cancel them.</summary>
    public static Scope Enter(int? maxThreads, CancellationToken cancellationToken = default)
    {
        if (maxThreads is { } given)
            Guard.InRange(given, 1, 4096, Setting.Of("MaxThreads"));
        cancellationToken.ThrowIfCancellationRequested();
        var scope = new Scope(limit, ambient);
        limit = maxThreads ?? limit;
        ambient = cancellationToken.CanBeCanceled ? cancellationToken : ambient;
        return scope;
    }

    /// <summary>
    /// The same, except that the limit of an enclosing scope stands. A fit's limit enters so, and yields to a method's own.
    /// </summary>
    public static Scope EnterUnlessLimited(int? maxThreads, CancellationToken cancellationToken) =>
        Enter(limit > 0 ? null : maxThreads, cancellationToken);

    /// <summary>A value that is computed when first asked for, under the thread limit that is in force now.</summary>
    public static Lazy<T> Later<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicParameterlessConstructor)] T>(
        Func<T> compute
    )
    {
        int? captured = limit > 0 ? limit : null;
        return new(() =>
        {
            using Scope scope = Enter(captured);
            return compute();
        });
    }

    /// <summary>Throws if the enclosing scope is cancelled. Long serial loops call it now and then.</summary>
    public static void CheckCancelled() => ambient.ThrowIfCancellationRequested();

    /// <summary>Runs body(0..count−1), started in index order. Nested loops are serial; the lowest index's error surfaces.</summary>
    public static void For(int count, Action<int> body)
    {
        Observer?.Invoke(Threads);
        int workers = Math.Min(Threads, count);
        if (workers <= 1)
        {
            for (int index = 0; index < count; index++)
            {
                CheckCancelled();
                body(index);
            }

            return;
        }

        var loop = new Loop(count, body, ambient);
        for (int worker = 1; worker < workers; worker++)
            ThreadPool.UnsafeQueueUserWorkItem(static state => state.Run(), loop, preferLocal: false);
        loop.Run();
        loop.Finish();
    }

    public static T[] Map<T>(int count, Func<int, T> body)
    {
        var results = new T[count];
        For(count, index => results[index] = body(index));
        return results;
    }

    /// <summary>Runs body(start, end) over consecutive ranges that cover 0..count−1.</summary>
    public static void ForRanges(int count, int size, Action<int, int> body) =>
        For(RangeCount(count, size), block => body(block * size, (int)Math.Min(count, (block + 1L) * size)));

    /// <summary>Runs body(0..count−1) for many small items, such as clusters, a few hundred batches in all.</summary>
    public static void ForBatched(int count, Action<int> body) => ForRanges(count, count / 256 + 1, (start, end) =>
        {
            for (int index = start; index < end; index++)
            {
                CheckCancelled();
                body(index);
            }
        });

    /// <summary>Works on items of growing cost, the last first, so that no thread is left with a long one at the end.</summary>
    public static TResult[] MapFromLast<T, TResult>(T[] items, Func<T, TResult> work, ProgressMeter meter)
    {
        var results = new TResult[items.Length];
        For(items.Length, at =>
        {
            results[^(at + 1)] = work(items[^(at + 1)]);
            meter.Step();
        });
        return results;
    }

    public static T[] MapRanges<T>(int count, int size, Func<int, int, T> body) =>
        Map(RangeCount(count, size), block => body(block * size, (int)Math.Min(count, (block + 1L) * size)));

    private static int RangeCount(int count, int size) => (int)(((long)count + size - 1) / size);

    internal readonly struct Scope(int outerLimit, CancellationToken outerToken) : IDisposable
    {
        public void Dispose() => (limit, ambient) = (outerLimit, outerToken);
    }

    // The caller works too and waits only for blocks that have started, so a busy thread pool cannot stall it.
    private sealed class Loop(int count, Action<int> body, CancellationToken token)
    {
        private readonly object gate = new();
        private int next = -1;
        private int finished;
        private volatile int failedAt = int.MaxValue;
        private ExceptionDispatchInfo? failure;

        public void Run()
        {
            using var scope = new Scope(limit, ambient);
            (limit, ambient) = (1, token);
            for (int index; (index = Interlocked.Increment(ref next)) < count; )
            {
                if (index < failedAt)
                    RunBlock(index);
                if (Interlocked.Increment(ref finished) == count)
                {
                    lock (gate)
                        Monitor.PulseAll(gate);
                }
            }
        }

        public void Finish()
        {
            for (var spin = default(SpinWait); spin.Count < 200 && Volatile.Read(ref finished) < count; )
                spin.SpinOnce(sleep1Threshold: -1);
            lock (gate)
            {
                while (Volatile.Read(ref finished) < count)
                    Monitor.Wait(gate);
            }

            failure?.Throw();
        }

        private void RunBlock(int index)
        {
            try
            {
                token.ThrowIfCancellationRequested();
                body(index);
            }
            catch (Exception error)
            {
                lock (gate)
                {
                    if (index < failedAt)
                        (failedAt, failure) = (index, ExceptionDispatchInfo.Capture(error));
                }
            }
        }
    }
}
