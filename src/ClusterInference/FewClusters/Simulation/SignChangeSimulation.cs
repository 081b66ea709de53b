using System.Runtime.CompilerServices;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Threading;

namespace ClusterInference.FewClusters.Simulation;

/// <summary>
/// Simulates CRS with one draw in each vector lane. Past <see cref="MostSigns"/> sign vectors the simulated test uses that many,
/// sampled; an observed p-value is then rounded up to their grid, which can only make its calibrated value larger.
/// </summary>
internal sealed unsafe class SignChangeSimulation
{
    private const int MostSigns = 2_048;
    private const int ShiftsPerPass = 7;
    private const int GroupSize = 6;
    private const int TableSize = 1 << GroupSize;

    private readonly double[][] estimates;
    private readonly bool twoSided;
    private readonly int groups;

    // Sign vector i negates, in group c of six clusters, those in the bits of patterns[i · groups + c]. Its signs, each
    // times its cluster's weight, add up to balances[i].
    private readonly int[] patterns;
    private readonly double[] balances;

    private SignChangeSimulation(double[][] estimates, double[]? weights, SimulationOptions options)
    {
        int clusters = estimates.Length;
        (this.estimates, twoSided, groups) = (
            estimates,
            options.Alternative == Alternative.TwoSided,
            (clusters + GroupSize - 1) / GroupSize
        );
        double all = Math.Pow(2, twoSided ? clusters - 1 : clusters);
        balances = Vectors.Filled((int)Math.Min(all, MostSigns), clusters);
        patterns = new int[balances.Length * groups];
        var random = new RandomStream(options.Seed, long.MinValue + clusters);
        for (int sign = 1; sign < balances.Length; sign++)
        {
            for (int g = 0; g < clusters; g++)
            {
                int negated = all <= MostSigns ? (sign >> g) & 1 : random.NextIndex(2);
                patterns[sign * groups + g / GroupSize] |= negated << (g % GroupSize);
                balances[sign] -= 2 * negated * (weights?[g] ?? 1);
            }
        }
    }

    /// <summary>The size, threshold and power of the test whose p-value is the share of sign vectors s with |s′b| ≥ |1′b|.</summary>
    /// <param name="estimates">For each cluster, an array of draws of its weighted evidence b_g.</param>
    /// <param name="weights">w_g, averaging 1; null for ones. An alternative δ adds δw_g to b_g.</param>
    /// <param name="draws">The number of draws.</param>
    /// <param name="alternatives">Each δ.</param>
    /// <param name="options">The level, direction and seed.</param>
    public static SimulatedTest Run(double[][] estimates, double[]? weights, int draws, double[] alternatives, SimulationOptions options)
    {
        var simulation = new SignChangeSimulation(estimates, weights, options);
        int signs = simulation.balances.Length;
        double[] shifts = [0, .. alternatives];

        // A pass counts a fixed number of shifts, so the last one is filled up with zeros.
        int[][] Pass(double[] some) =>
            Lanes.Run(new TallyJob(simulation, draws, [.. some, .. new double[ShiftsPerPass - some.Length]])).Tally;
        int[][] atMost = [.. shifts.Chunk(ShiftsPerPass).SelectMany(Pass)];

        double Share(int shift, int count) => (double)atMost[shift][count] / draws;

        // Of the counts of sign vectors that the level allows, the largest whose simulated size is within it too.
        int nominal = Selection.CountWithin(options.Alpha, signs),
            allowed = nominal;
        while (Share(0, allowed) > options.Alpha)
            allowed--;

        // On a sampled grid, p-values between the last grid point and the level are rejected only if the next point is too.
        bool reachesLevel = allowed == nominal && (signs < MostSigns || Share(0, nominal + 1) <= options.Alpha);
        return new SimulatedTest(
            Share(0, nominal),
            reachesLevel ? options.Alpha : (double)allowed / signs,
            Enumerable.Range(1, shifts.Length - 1).Average(shift => Share(shift, allowed)),
            threshold => Share(0, Selection.CountWithin(threshold, signs)),
            p => Share(0, (int)Math.Ceiling(p * signs))
        );
    }

    /// <summary>For each shift and count, the draws in which at most that many sign vectors are as extreme as the identity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[][] Tally<T>(int draws, double[] shifts)
        where T : unmanaged, ILanes<T>
    {
        int[][] tally = [.. shifts.Select(_ => new int[balances.Length + 1])];
        using var tables = new AlignedBuffer(groups * TableSize * T.Count);
        double* counts = stackalloc double[ShiftsPerPass * Vectors.Batch];
        for (int first = 0; first < draws; first += T.Count)
        {
            Work.CheckCancelled();
            FillTables<T>(first, tables.Start);
            if (twoSided)
                Count<T, Size>(tables.Start, shifts, counts);
            else
                Count<T, Signed>(tables.Start, shifts, counts);
            for (int shift = 0; shift < shifts.Length; shift++)
            {
                for (int lane = 0; lane < T.Count && first + lane < draws; lane++)
                    tally[shift][(int)counts[shift * T.Count + lane]]++;
            }
        }

        foreach (int[] row in tally)
        {
            for (int count = 1; count < row.Length; count++)
                row[count] += row[count - 1];
        }

        return tally;
    }

    /// <summary>Each group's signed sum under each of its patterns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillTables<T>(int first, double* tables)
        where T : unmanaged, ILanes<T>
    {
        for (int g = 0; g < estimates.Length; g++)
        {
            double* table = tables + g / GroupSize * TableSize * T.Count;
            int filled = 1 << (g % GroupSize);
            T value;
            fixed (double* source = &estimates[g][first])
                value = T.Load(source);
            for (int pattern = 0; pattern < filled; pattern++)
            {
                T sum = filled == 1 ? default : T.Load(table + pattern * T.Count);
                T.Store(sum + value, table + pattern * T.Count);
                T.Store(sum - value, table + (filled + pattern) * T.Count);
            }
        }
    }

    // Seven shifts, by default the null and the six alternatives, are counted in one pass, so that each signed sum is formed once.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Count<T, TSide>(double* tables, double[] shifts, double* counts)
        where T : unmanaged, ILanes<T>
        where TSide : struct, ISide
    {
        // The first sign vector is the identity, which gives the observed statistics.
        double* observed = stackalloc double[ShiftsPerPass * Vectors.Batch];
        T identity = default;
        for (int group = 0; group < groups; group++)
            identity += T.Load(tables + group * TableSize * T.Count);
        for (int at = 0; at < ShiftsPerPass; at++)
            T.Store(TSide.Of(T.MultiplyAdd(T.Of(balances[0]), T.Of(shifts[at]), identity)), observed + at * T.Count);

        T n0 = default,
            n1 = default,
            n2 = default,
            n3 = default,
            n4 = default,
            n5 = default,
            n6 = default;
        (int width, double[] balance) = (groups, balances);
        fixed (int* all = patterns)
        fixed (double* shift = shifts)
        {
            for (int sign = 0; sign < balance.Length; sign++)
            {
                T sum = T.Load(tables + all[sign * width] * T.Count),
                    net = T.Of(balance[sign]);
                for (int group = 1; group < width; group++)
                    sum += T.Load(tables + (group * TableSize + all[sign * width + group]) * T.Count);
                n0 += T.WhereAtLeast(TSide.Of(T.MultiplyAdd(net, T.Of(shift[0]), sum)), T.Load(observed), T.Of(1));
                n1 += T.WhereAtLeast(TSide.Of(T.MultiplyAdd(net, T.Of(shift[1]), sum)), T.Load(observed + T.Count), T.Of(1));
                n2 += T.WhereAtLeast(TSide.Of(T.MultiplyAdd(net, T.Of(shift[2]), sum)), T.Load(observed + 2 * T.Count), T.Of(1));
                n3 += T.WhereAtLeast(TSide.Of(T.MultiplyAdd(net, T.Of(shift[3]), sum)), T.Load(observed + 3 * T.Count), T.Of(1));
                n4 += T.WhereAtLeast(TSide.Of(T.MultiplyAdd(net, T.Of(shift[4]), sum)), T.Load(observed + 4 * T.Count), T.Of(1));
                n5 += T.WhereAtLeast(TSide.Of(T.MultiplyAdd(net, T.Of(shift[5]), sum)), T.Load(observed + 5 * T.Count), T.Of(1));
                n6 += T.WhereAtLeast(TSide.Of(T.MultiplyAdd(net, T.Of(shift[6]), sum)), T.Load(observed + 6 * T.Count), T.Of(1));
            }
        }

        T.Store(n0, counts);
        T.Store(n1, counts + T.Count);
        T.Store(n2, counts + 2 * T.Count);
        T.Store(n3, counts + 3 * T.Count);
        T.Store(n4, counts + 4 * T.Count);
        T.Store(n5, counts + 5 * T.Count);
        T.Store(n6, counts + 6 * T.Count);
    }

    /// <summary>What a test compares. As a type it is compiled into the loop, where a branch would cost as much as the arithmetic.</summary>
    private interface ISide
    {
        static abstract T Of<T>(T sum)
            where T : unmanaged, ILanes<T>;
    }

    private struct Size : ISide
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static T ISide.Of<T>(T sum) => T.Abs(sum);
    }

    private struct Signed : ISide
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static T ISide.Of<T>(T sum) => sum;
    }

    private struct TallyJob(SignChangeSimulation simulation, int draws, double[] shifts) : IVectorJob
    {
        public int[][] Tally = [];

        void IVectorJob.Run<T>() => Tally = simulation.Tally<T>(draws, shifts);
    }
}
