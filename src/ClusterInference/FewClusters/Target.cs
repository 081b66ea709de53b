using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;

namespace ClusterInference.FewClusters;

/// <summary>One coefficient of one fit, with what its tests share across partitions.</summary>
internal sealed class Target
{
    public Target(RegressionFit fit, string coefficient)
    {
        ArgumentNullException.ThrowIfNull(fit);
        (Fit, Index) = (fit, fit.IndexOf(coefficient));
        Influence = Solution.Influence(Solution.Unit(Index));
        if (Solution.Design is { Endogenous.Length: 1, Instruments.Length: 1 } && Index == Solution.Width - 1)
            Reduced = ReducedForm.Of(Solution);
    }

    public RegressionFit Fit { get; }

    public Solution Solution => Fit.Solution;

    public int Index { get; }

    public string Name => Solution.Names[Index];

    public double Estimate => Solution.Coefficients[Index];

    /// <summary>a, with θ̂ − θ = a′u. It is proportional to the instrument with the controls partialled out.</summary>
    public double[] Influence { get; }

    /// <summary>Null unless the Anderson–Rubin form applies.</summary>
    public ReducedForm? Reduced { get; }

    public TestForm Resolve(TestForm form) =>
        form == TestForm.AndersonRubin && Reduced is null
            ? throw Guard.Invalid(
                $"The Anderson-Rubin form needs '{Name}' to be the only endogenous regressor, with exactly one instrument. Use the Wald form, or keep one instrument."
            )
        : form == TestForm.Wald || Reduced is null ? TestForm.Wald
        : TestForm.AndersonRubin;

    /// <summary>The CR1 standard error.</summary>
    public double ClusteredError(Partition clusters) =>
        Solution.Spread(clusters.Sum(Influence, Solution.Residuals), Influence) * Math.Sqrt(Solution.ClusterCorrection(clusters));
}
