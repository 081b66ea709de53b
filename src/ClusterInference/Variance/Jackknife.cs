using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;

namespace ClusterInference.Variance;

/// <summary>
/// The estimate without each cluster in turn, by downdating instead of refitting. For 2SLS the first stage is left out too. A
/// direction that only the omitted cluster identifies keeps its full-sample value.
/// </summary>
internal sealed class Jackknife
{
    private readonly Solution fit;
    private readonly Partition clusters;

    // Each cluster's R(θ̂₋g − θ̂), and whether a whitened contrast is unidentified without it.
    private readonly (double[] Change, Func<double[], bool> Loses)[] omissions;

    public Jackknife(Solution fit, Partition clusters)
    {
        (this.fit, this.clusters) = (fit, clusters);
        if (!fit.IsInstrumented)
        {
            omissions = new HatBasis(fit, clusters).Map(OmitFromLeastSquares);
            return;
        }

        // The residuals, then each endogenous regressor, regressed on all instruments.
        Design reduced = fit.Design.ReducedForm();
        Solution[] stages =
        [
            .. fit
                .Design.Endogenous.Prepend(fit.Design.Outcome with { Values = fit.Unweighted(fit.Residuals) })
                .Select(outcome => LeastSquares.Solve(reduced with { Outcome = outcome }, fit)),
        ];
        omissions = new HatBasis(stages[0], clusters).Map(block => OmitFromTwoStages(block, stages));
    }

    public Sandwich Sandwich()
    {
        double count = clusters.ClusterCount;
        return new Sandwich(
            Variance.Sandwich.MeatOf(Vectors.Transpose([.. omissions.Select(omission => omission.Change)]), (count - 1) / count),
            count - 1
        )
        {
            Allows = AllowedDependence.Within(clusters),
            IsBlindTo = whitened => omissions.Any(omission => omission.Loses(whitened)),
        };
    }

    /// <summary>A contrast's estimate without each cluster; null where it is then unidentified.</summary>
    public double?[] Estimates(double[] contrast)
    {
        (double[] whitened, double estimate) = (fit.Whiten(contrast), Vectors.Dot(contrast, fit.Coefficients));
        return
        [
            .. omissions.Select(omission => omission.Loses(whitened) ? (double?)null : estimate + Vectors.Dot(whitened, omission.Change)),
        ];
    }

    private (double[], Func<double[], bool>) OmitFromLeastSquares(HatBlock block)
    {
        var leverage = new ClusterLeverage(block);
        return (Vectors.Scaled(leverage.Inverse(block.Project(fit.Residuals))[..fit.Width], -1), leverage.AloneIdentifies);
    }

    // With F = (I − B)⁺, the instruments' own variation without the cluster is (F_ZZ)⁻¹, which weights their coefficients in the
    // second stage. The controls' coefficients then follow from the partitioned inverse.
    private (double[], Func<double[], bool>) OmitFromTwoStages(HatBlock block, Solution[] stages)
    {
        var leverage = new ClusterLeverage(block);
        Solution reduced = stages[0];
        int controls = fit.Design.Exogenous.Length,
            width = reduced.Width;
        double[][] units = [.. Enumerable.Range(controls, width - controls).Select(reduced.Unit)],
            lost = [.. units.Select(leverage.Lost)];

        // Instruments may live in this cluster alone, as judges do in a court. Only the combinations that survive it are used.
        Spectrum loss = Spectrum.Of([.. lost.Select(column => column[controls..width])]);
        double[][] usable =
        [
            .. loss.Directions.Where((_, j) => loss.Values[j] < 1e-9).Select(direction => Vectors.Combine(units, direction, width)),
        ];
        double[] WithoutInstruments(double[] local) =>
            Vectors.Combine(
                [local, .. lost],
                [1, .. loss.Apply(value => value < 1e-9 ? 0 : -1 / value, local[controls..width])],
                local.Length
            );

        double[][] slopes =
        [
            .. stages.Select(stage =>
                Vectors.Combine(
                    [Vectors.Combine(stage.Root, stage.Coefficients, width), leverage.Inverse(block.Project(stage.Residuals))],
                    [1, -1],
                    width
                )
            ),
        ];
        double[][] inverse = [.. usable.Select(leverage.Inverse)],
            weight = [.. inverse.Select(column => Vectors.Multiply(usable, column))];
        Triangular.Cholesky(weight, _ => 0);
        double[][] weighted = [.. slopes.Select(slope => Triangular.SolveTransposed(weight, Vectors.Multiply(usable, slope)))];
        double[][] normal = Vectors.Gram(weighted[1..]);
        if (Triangular.Cholesky(normal, j => 1e-12 * Math.Pow(fit.Root[controls + j][controls + j], 2)) < normal.Length)
            return (new double[fit.Width], _ => true);

        double[] endogenous = Triangular.SolveNormal(normal, Vectors.Multiply(weighted[1..], weighted[0]));
        double[] remaining = Vectors.Combine(slopes, [1, .. endogenous.Select(change => -change)], width);
        double[] exogenous = WithoutInstruments(
            Vectors.Combine(
                [remaining, .. inverse],
                [1, .. Triangular.SolveNormal(weight, Vectors.Multiply(usable, remaining)).Select(value => -value)],
                width
            )
        );
        double[] change = [.. Triangular.Solve(reduced.Root[..controls], exogenous), .. endogenous];

        // The two fits share their controls' part of R, and with it those coordinates of a whitened contrast.
        return (Vectors.Combine(fit.Root, change, fit.Width), whitened =>
            Vectors.Norm(WithoutInstruments(leverage.Lost(whitened[..controls]))) > 1e-4 * Vectors.Norm(whitened)
        );
    }
}
