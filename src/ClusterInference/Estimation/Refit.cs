using ClusterInference.Estimation.Linear;
using ClusterInference.Numerics;

namespace ClusterInference.Estimation;

/// <summary>A model fitted again to chosen rows. It may have dropped regressors that are collinear there, and rows that it predicts perfectly.</summary>
internal sealed class Refit
{
    private readonly Solution part;
    private readonly int[]? keptRows;
    private readonly int rowCount;
    private readonly int width;

    // For each of the part's coefficients, its index among the full model's.
    private readonly int[] positions;

    /// <param name="names">The full model's coefficients.</param>
    /// <param name="part">The refitted model's linearisation.</param>
    /// <param name="rowCount">The number of rows chosen.</param>
    /// <param name="keptRows">Those of them that the part uses; null for all.</param>
    public Refit(string[] names, Solution part, int rowCount, int[]? keptRows = null)
    {
        Dictionary<string, int> indexOf = names.Index().ToDictionary(name => name.Item, name => name.Index);
        (this.part, this.rowCount, this.keptRows, width) = (part, rowCount, keptRows, names.Length);
        positions = Array.ConvertAll(part.Names, name => indexOf[name]);

        double[] NullVector(Alias alias)
        {
            double[] vector = Vectors.Unit(names.Length, indexOf[alias.Name]);
            for (int j = 0; j < alias.Mix.Length; j++)
                vector[positions[j]] = -alias.Mix[j];
            return vector;
        }

        Identification = new(Array.ConvertAll(part.Aliases, NullVector));
    }

    public Identification Identification { get; }

    /// <summary>Which of the chosen rows it uses; null for all.</summary>
    public int[]? KeptRows => keptRows;

    /// <summary>The residuals of the scores, for each row chosen.</summary>
    public double[] Residuals => OnChosenRows(part.Scores.Residuals);

    /// <summary>The estimates in the full model's order, with zero for a dropped one. Only contrasts that are identified mean anything.</summary>
    public double[] Coefficients()
    {
        var coefficients = new double[width];
        for (int j = 0; j < positions.Length; j++)
            coefficients[positions[j]] = part.Coefficients[j];
        return coefficients;
    }

    /// <summary>A contrast of the full model as one of the refit, on the rows that it kept; null if they do not identify it.</summary>
    public Target? Restrict(Target target) =>
        Identification.Misses(target) ? null : new Target(target.Fit, part, target.Name, Vectors.Gather(target.Contrast, positions));

    /// <summary>That contrast's estimate, with each chosen row's weight in it.</summary>
    public PartEstimate? Estimate(Target target)
    {
        if (Restrict(target) is not { } own)
            return null;
        double outcomeLength = Vectors.Norm(Vectors.Times(part.Terms.Outcome.Values, part.RootWeights));
        return new PartEstimate(own.Estimate, OnChosenRows(own.Influence), Vectors.Norm(own.Influence) * outcomeLength);
    }

    private double[] OnChosenRows(double[] values)
    {
        if (keptRows is null)
            return values;
        var spread = new double[rowCount];
        for (int at = 0; at < keptRows.Length; at++)
            spread[keptRows[at]] = values[at];
        return spread;
    }
}
