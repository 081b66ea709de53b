using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.InternalInstruments.LeaveOut;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.InternalInstruments;

/// <summary>The columns of the estimating equation Z′A(y − Xβ) = 0, each times the root weights.</summary>
/// <param name="Sources">Z, a column for each of X: the regressor itself, or its first-stage fit from outside instruments.</param>
/// <param name="Regressors">X.</param>
/// <param name="Outcome">y.</param>
internal sealed record Equation(double[][] Sources, double[][] Regressors, double[] Outcome)
{
    public static Equation Of(LinearModel fit, RegressorRoles roles)
    {
        double[] Weighted(double[] values) => Vectors.Times(values, fit.RootWeights);
        double[][] regressors = [.. roles.Instrumented.Select(column => Weighted(column.Values))];
        IEnumerable<double[]> outside = fit.Terms.Endogenous.Select(column => Weighted(OutsidePart(fit, column)));
        return new([.. regressors.SkipLast(fit.Terms.Endogenous.Length), .. outside], regressors, Weighted(fit.Terms.Outcome.Values));
    }

    /// <summary>
    /// Takes each row's mean outside its cluster off the side that A does not clear of constants: Z in the outcome model, and y and
    /// X in the design model. That level is only noise, and a mean of other clusters cannot hold the row's own errors.
    /// </summary>
    public Equation WithoutLevels(InternalIvModel model, Partition clusters, double[] rootWeights)
    {
        double[] weights = clusters.Sum(rootWeights, rootWeights);
        double totalWeight = weights.Sum();
        double[] Centered(double[] column)
        {
            double[] sums = clusters.Sum(rootWeights, column);
            double total = sums.Sum();
            double[] means = [.. sums.Select((sum, cluster) => (total - sum) / (totalWeight - weights[cluster]))],
                centered = Vectors.Uninitialized(column.Length);
            for (int row = 0; row < centered.Length; row++)
                centered[row] = column[row] - means[clusters.Codes[row]] * rootWeights[row];
            return centered;
        }

        return model == InternalIvModel.Outcome ? OnSources(Centered) : OnErrors(Centered);
    }

    /// <summary>Removes the controls from each side on which A removes them anyway. Only the jackknife can tell the difference.</summary>
    public Equation WithoutControls(InternalIvModel model, Annihilator annihilator)
    {
        Equation sources = model == InternalIvModel.Outcome ? this : OnSources(annihilator.Apply);
        return model == InternalIvModel.Design ? sources : sources.OnErrors(annihilator.Apply);
    }

    /// <summary>y − Xβ.</summary>
    public double[] Errors(IEnumerable<double> coefficients) => Vectors.Less(Outcome, Regressors, coefficients);

    /// <summary>The excluded instruments' part of an endogenous regressor's first-stage fit.</summary>
    private static double[] OutsidePart(LinearModel fit, NamedVector endogenous)
    {
        LinearModel stage = fit.FirstStage(endogenous);
        double[][] instruments = [.. fit.Terms.Instruments.Select(column => column.Values)];
        return Vectors.Combine(instruments, stage.Coefficients[fit.Terms.Exogenous.Length..], fit.Count);
    }

    private Equation OnSources(Func<double[], double[]> change) =>
        this with
        {
            Sources = Work.Map(Sources.Length, j => change(Sources[j])),
        };

    private Equation OnErrors(Func<double[], double[]> change)
    {
        double[][] changed = Work.Map(Regressors.Length + 1, j => change(j < Regressors.Length ? Regressors[j] : Outcome));
        return this with { Regressors = changed[..^1], Outcome = changed[^1] };
    }
}
