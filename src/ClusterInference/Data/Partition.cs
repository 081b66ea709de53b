using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Data;

/// <summary>An immutable division of rows into non-empty clusters, numbered from 0 in the order of their labels.</summary>
public sealed class Partition
{
    // As in R, "control" comes before "Treated" and so is the reference level, whatever the culture.
    private static readonly Comparer<string> Alphabetical = Comparer<string>.Create(
        (a, b) => StringComparer.OrdinalIgnoreCase.Compare(a, b) is not 0 and int order ? order : string.CompareOrdinal(b, a)
    );

    private readonly Lazy<IReadOnlyList<string>> labels;
    private int[][]? members;
    private int? realCount;

    // The column whose text gave the labels, if one did.
    private string? textColumn;

    /// <summary>Takes ownership of codes that use every value in 0..count−1. Labels default to 1, 2, ….</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal Partition(int[] codes, int count, Func<int, string>? label = null)
    {
        var sizes = new int[count];
        foreach (int code in codes)
            sizes[code]++;
        (Codes, Sizes) = (codes, sizes.AsReadOnly());
        label ??= code => (code + 1).ToString(CultureInfo.InvariantCulture);
        labels = new(() => [.. Enumerable.Range(0, count).Select(label)]);
    }

    /// <summary>The number of clusters.</summary>
    public int ClusterCount => Sizes.Count;

    /// <summary>The number of rows.</summary>
    public int RowCount => realCount ?? Codes.Length;

    /// <summary>Each row's cluster, from 0 to <see cref="ClusterCount"/> − 1.</summary>
    public IReadOnlyList<int> Assignments =>
        IsOfStandIns
            ? throw Guard.Invalid($"These clusters come from moments, so there are no rows to assign. Use their Labels and Sizes.")
            : Codes.AsReadOnly();

    /// <summary>The rows in each cluster.</summary>
    public IReadOnlyList<int> Sizes { get; private set; }

    /// <summary>Each cluster's label.</summary>
    public IReadOnlyList<string> Labels => labels.Value;

    internal int[] Codes { get; }

    /// <summary>Where the clusters came from.</summary>
    internal ClusterSource Source { get; private set; } = ClusterSource.Given;

    /// <summary>Whether the codes are those of stand-ins, while the sizes are those of the real rows.</summary>
    internal bool IsOfStandIns => realCount is not null;

    /// <summary>The rows that it divides, so that another fit can find its own among them. Null for the caller's own labels.</summary>
    internal RowOrigin? Origin { get; private set; }

    /// <summary>Labels that are probably one id written in two ways.</summary>
    internal InferenceWarning[] IdWarnings => field ??= textColumn is null ? [] : LookAlikes.Warnings(textColumn, Labels);

    /// <summary>Each cluster's rows, in increasing order.</summary>
    internal int[][] Members => members ??= ListMembers();

    /// <summary>Groups rows by numeric ids.</summary>
    /// <param name="labels">One id per row.</param>
    public static Partition FromLabels(IEnumerable<int> labels) => Column.Numbers("labels", labels).AsCategories(null);

    /// <summary>Groups rows by text ids, as written: <c>01</c> and <c>1</c> differ.</summary>
    /// <param name="labels">One id per row, none missing.</param>
    public static Partition FromLabels(IEnumerable<string> labels) =>
        new Sample(new Dataset(Column.Text("labels", labels)), null).Categories("labels", "cluster");

    /// <summary>The numbers of clusters and rows.</summary>
    public override string ToString() => FormattableString.Invariant($"{ClusterCount:N0} clusters of {RowCount:N0} rows");

    internal static Partition OfText(string[] values, string column)
    {
        (int[] codes, string[] levels) = Encode(values, Alphabetical);
        return new Partition(codes, levels.Length, code => levels[code]) { textColumn = column };
    }

    /// <summary>Groups equal numbers. A cluster's label is asked of its first row.</summary>
    internal static Partition OfNumbers(double[] values, Func<int, string> labelOfRow)
    {
        if (!TryEncodeSmallIntegers(values, out int[] codes, out int count))
        {
            (codes, double[] levels) = Encode(values, Comparer<double>.Default);
            count = levels.Length;
        }

        Partition? result = null;
        return result = new Partition(codes, count, code => labelOfRow(result!.Members[code][0]));
    }

    /// <summary>The partition of the given rows (null for all), without the clusters that this empties.</summary>
    internal Partition Take(int[]? rows)
    {
        if (rows is null)
            return this;
        Partition part = OfNumbers(Array.ConvertAll(rows, row => (double)Codes[row]), at => Labels[Codes[rows[at]]]);
        (part.textColumn, part.Source) = (textColumn, Source);
        return part;
    }

    /// <summary>The same partition, marked with the rows that it divides and, if that is given, with where it came from.</summary>
    internal Partition From(RowOrigin? origin, ClusterSource? source = null)
    {
        var copy = (Partition)MemberwiseClone();
        (copy.Origin, copy.Source) = (origin, source ?? Source);
        return copy;
    }

    /// <summary>The same partition of stand-ins, with the sizes of the clusters that they stand for.</summary>
    internal Partition StandingFor(int[] sizes)
    {
        var copy = (Partition)MemberwiseClone();
        (copy.members, copy.Sizes, copy.realCount) = (Members, sizes.AsReadOnly(), sizes.Sum());
        return copy;
    }

    /// <summary>The cells of two partitions, keyed on pairs of codes so that no two labels can run together.</summary>
    internal Partition Cross(Partition other)
    {
        var keys = new double[RowCount];
        for (int row = 0; row < keys.Length; row++)
            keys[row] = (double)Codes[row] * other.ClusterCount + other.Codes[row];
        return OfNumbers(keys, row => Labels[Codes[row]] + "^" + other.Labels[other.Codes[row]]);
    }

    /// <summary>Whether each of these clusters lies inside one cluster of the other partition.</summary>
    internal bool IsNestedIn(Partition outer) => !Straddles(outer).Contains(true);

    /// <summary>For each of these clusters, whether it has rows in more than one cluster of the other partition.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal bool[] Straddles(Partition outer)
    {
        (int[] codes, int[] outerCodes, int[] seen, bool[] straddles) = (Codes, outer.Codes, new int[ClusterCount], new bool[ClusterCount]);
        for (int row = 0; row < codes.Length; row++)
            seen[codes[row]] = outerCodes[row];
        for (int row = 0; row < codes.Length; row++)
            straddles[codes[row]] |= seen[codes[row]] != outerCodes[row];
        return straddles;
    }

    /// <summary>For each cluster, the values on its rows and zero elsewhere.</summary>
    internal IEnumerable<double[]> Pieces(double[] values) =>
        Members.Select(rows =>
        {
            var piece = new double[values.Length];
            foreach (int row in rows)
                piece[row] = values[row];
            return piece;
        });

    /// <summary>Each cluster's sum of a[i] · b[i], or of a[i] alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal double[] Sum(double[] a, double[]? b = null)
    {
        int[] codes = Codes;
        var sums = new double[ClusterCount];
        for (int row = 0; row < codes.Length; row++)
            sums[codes[row]] += b is null ? a[row] : a[row] * b[row];
        return sums;
    }

    /// <summary>Takes each cluster's amount off its rows, in place: v_i −= a_g(i) × l_i. Without loadings, l is 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void Subtract(double[] values, double[] amounts, double[]? loadings = null)
    {
        int[] codes = Codes;
        for (int row = 0; row < codes.Length; row++)
            values[row] -= loadings is null ? amounts[codes[row]] : amounts[codes[row]] * loadings[row];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool TryEncodeSmallIntegers(double[] values, out int[] codes, out int count)
    {
        (codes, count) = (GC.AllocateUninitializedArray<int>(values.Length), 0);
        int least = int.MaxValue,
            most = int.MinValue;
        for (int row = 0; row < values.Length; row++)
        {
            int whole = codes[row] = double.ConvertToIntegerNative<int>(values[row]);
            if (whole != values[row])
                return false;
            (least, most) = (Math.Min(least, whole), Math.Max(most, whole));
        }

        if (values.Length == 0 || (long)most - least > 4L * values.Length + 4096)
            return false;
        var rank = new int[most - least + 1];
        foreach (int whole in codes)
            rank[whole - least] = 1;
        for (int at = 0; at < rank.Length; at++)
            rank[at] = rank[at] == 0 ? -1 : count++;
        foreach (ref int code in codes.AsSpan())
            code = rank[code - least];
        return true;
    }

    private static (int[] Codes, T[] Levels) Encode<T>(T[] values, IComparer<T> order)
        where T : notnull
    {
        var seen = new Dictionary<T, int>();
        var codes = new int[values.Length];
        for (int row = 0; row < codes.Length; row++)
        {
            ref int code = ref CollectionsMarshal.GetValueRefOrAddDefault(seen, values[row], out bool known);
            codes[row] = code = known ? code : seen.Count - 1;
        }

        T[] levels = [.. seen.Keys];
        Array.Sort(levels, order);
        var rank = new int[levels.Length];
        for (int at = 0; at < levels.Length; at++)
            rank[seen[levels[at]]] = at;
        return (Vectors.Gather(rank, codes), levels);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[][] ListMembers()
    {
        int[][] lists = [.. Sizes.Select(size => new int[size])];
        var filled = new int[ClusterCount];
        int[] codes = Codes;
        for (int row = 0; row < codes.Length; row++)
            lists[codes[row]][filled[codes[row]]++] = row;
        return lists;
    }
}
