using BenchmarkDotNet.Attributes;

namespace ClusterInference.Benchmarks;

/// <summary>Distributions and allocations, for tuning.</summary>
[InProcess]
[MemoryDiagnoser]
public class DetailedBenchmarks
{
    private Func<double> work;

    [Params("cholesky", "k-medoids", "counties", "cr1", "cr2", "cr3", "cr1-effects", "add-wild", "add-subsampling")]
    public string Workload { get; set; }

    [GlobalSetup]
    public void Prepare() => work = Workloads.All[Workload]();

    [Benchmark]
    public double Run() => work();
}
