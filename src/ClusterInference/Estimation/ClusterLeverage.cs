using ClusterInference.Numerics;

namespace ClusterInference.Estimation;

/// <summary>
/// Functions of one cluster's I − H_gg, worked in the basis's columns: U′f(H_gg)v = f(B)U′v with B = U′U. An eigenvalue of 1
/// marks a direction that only this cluster identifies; inverses are Moore–Penrose, and give it zero.
/// </summary>
internal sealed class ClusterLeverage
{
    // With many clusters each B is tiny, and a few terms of a series cost far less than a decomposition. That pays where absorbed
    // levels make B this many times wider than the regressors, for each of which the series is summed again.
    private const double SmallLeverage = 0.1;
    private const int WideBlock = 4;

    // The series ends at a term of this size relative to the first, which is lost in rounding.
    private const double LastTerm = 1e-16;

    // B itself if it is small, and its spectrum is then left empty.
    private readonly double[][]? small;
    private readonly Spectrum spectrum;

    public ClusterLeverage(HatBlock block)
    {
        block.CheckSize();
        Columns = block.Columns;
        if (block.Width > block.Rows.Length)
        {
            spectrum = block.SpectrumByRows();
            Rank = spectrum.Values.Count(IsPartial);
            return;
        }

        // The root of the sum of squares bounds every eigenvalue.
        double[][] gram = block.Gram();
        bool isSmall =
            block.Width >= WideBlock * block.RegressorCount && Math.Sqrt(gram.Sum(row => Vectors.Dot(row, row))) <= SmallLeverage;
        (small, spectrum) = isSmall ? (gram, new Spectrum([], [])) : (null, Spectrum.Of(gram));
        Rank = isSmall ? gram.Length : spectrum.Values.Count(IsPartial);
    }

    public int[] Columns { get; }

    /// <summary>The eigenvalues of B that are neither 0 nor 1, with their directions; null if B was not decomposed.</summary>
    public Spectrum? Partial
    {
        get
        {
            if (small is not null)
                return null;
            int[] kept = Array.FindAll(Vectors.Indices(spectrum.Values.Length), j => IsPartial(spectrum.Values[j]));
            return new Spectrum(Vectors.Gather(spectrum.Values, kept), Vectors.Gather(spectrum.Directions, kept));
        }
    }

    /// <summary>The number of those eigenvalues, or a bound on it.</summary>
    public int Rank { get; }

    /// <summary>Whether there is any direction that only this cluster identifies.</summary>
    public bool HasLost => Array.Exists(spectrum.Values, IsFull);

    /// <summary>(I − B)⁺ times a local vector.</summary>
    public double[] Inverse(double[] local) => InversePower(1, local);

    /// <summary>(I − B)^(+1/2) times a local vector.</summary>
    public double[] InverseRoot(double[] local) => InversePower(0.5, local);

    /// <summary>The part of a local vector in the directions that only this cluster identifies.</summary>
    public double[] Lost(double[] local) => spectrum.Apply(static value => IsFull(value) ? 1 : 0, Padded(local));

    /// <summary>B times a local vector.</summary>
    public double[] Gram(double[] local) =>
        small is null ? spectrum.Apply(static value => value, Padded(local)) : Vectors.Multiply(small, Padded(local));

    /// <summary>Whether a contrast is unidentified without this cluster.</summary>
    public bool AloneIdentifies(Target target)
    {
        double lostSquares = 0;
        for (int j = 0; j < spectrum.Values.Length; j++)
        {
            if (IsFull(spectrum.Values[j]))
                lostSquares += Math.Pow(Vectors.Dot(target.Direction, spectrum.Directions[j]), 2);
        }

        return lostSquares > 0 && Math.Sqrt(lostSquares) > Tolerances.LostShare * Vectors.Norm(target.Direction);
    }

    private static bool IsFull(double leverage) => leverage > Tolerances.FullLeverage;

    private static bool IsPartial(double leverage) => leverage > HatBlock.LeastEigenvalue && !IsFull(leverage);

    /// <summary>(I − B)^(−p) v. For a small B that is Σ t_k, with t_0 = v and t_k = (p + k − 1) / k · B t_(k−1).</summary>
    private double[] InversePower(double power, double[] local)
    {
        double[] term = Padded(local);
        if (small is null)
            return spectrum.Apply(value => IsFull(value) ? 0 : 1 / (power == 1 ? 1 - value : Math.Sqrt(1 - value)), term);
        double[] sum = [.. term];
        double least = LastTerm * Vectors.Norm(term),
            coefficient = 1;
        for (int k = 1; coefficient * Vectors.Norm(term) > least; k++)
        {
            (term, coefficient) = (Vectors.Multiply(small, term), coefficient * (power + k - 1) / k);
            Vectors.AddScaled(sum, coefficient, term);
        }

        return sum;
    }

    private double[] Padded(double[] local) =>
        local.Length == Columns.Length ? local : [.. local, .. new double[Columns.Length - local.Length]];
}
