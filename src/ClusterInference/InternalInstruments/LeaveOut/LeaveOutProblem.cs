namespace ClusterInference.InternalInstruments.LeaveOut;

/// <summary>
/// All that defines A but the pattern. A minimises tr(A′ΩAΣ) − 2 tr(AΩ) among the matrices that are zero on the open pairs and
/// that annihilate the controls on the model's sides; with Ω = Σ = I, that is the nearest such matrix to M. The solution is
/// A = Q(Ω − B)P with B on the open pairs, where Q is R(Ω), or Ω⁻¹ in the outcome model, and P is R(Σ), or Σ⁻¹ in the design model.
/// </summary>
internal sealed class LeaveOutProblem
{
    private readonly int[][] members;
    private readonly double[]? times;

    // R(Ω) and R(Σ). Each is left as M where the model does not use it.
    private readonly IResidualMaker regressorSide,
        errorSide;

    /// <param name="annihilator">M.</param>
    /// <param name="model">Which sides of A must annihilate the controls.</param>
    /// <param name="moment">Ω, or null for the identity.</param>
    /// <param name="covariance">Σ, or null for the identity.</param>
    /// <param name="times">Every row's time, or null. It only speeds up the weighted solvers.</param>
    public LeaveOutProblem(Annihilator annihilator, InternalIvModel model, BlockMatrix? moment, BlockMatrix? covariance, double[]? times)
    {
        (members, Model, Moment, Covariance, this.times) = (annihilator.Members, model, moment, covariance, times);
        regressorSide = moment is null || model == InternalIvModel.Outcome ? annihilator : new WeightedAnnihilator(annihilator, moment);
        errorSide = covariance is null || model == InternalIvModel.Design ? annihilator : new WeightedAnnihilator(annihilator, covariance);
    }

    public InternalIvModel Model { get; }

    public BlockMatrix? Moment { get; }

    public BlockMatrix? Covariance { get; }

    /// <param name="pairs">Each cluster's open pairs; transposed for the design model, which is solved as A′.</param>
    public LeaveOutOperator Solve((int Row, int Column)[][] pairs)
    {
        IResidualMaker maker = Model == InternalIvModel.Design ? regressorSide : errorSide;
        long openPairs = pairs.Sum(open => (long)open.Length);
        LeaveOutOperator Operator(Func<double[], bool, double[]> left, double[][] blocks) =>
            new(this, left, maker, new BlockMatrix(members, blocks), openPairs);

        if (Model == InternalIvModel.DoublyRobust)
        {
            // R(Ω)ΩR(Σ) = R(Σ), so A = (I − QB)P.
            (double[][] entries, double[][] blocks) = new TwoSidedSolver(regressorSide, errorSide, pairs).Solve(Moment, times);
            var multipliers = new PairMatrix(members, pairs, entries);
            double[] Correction(double[] column, bool transposed) =>
                transposed
                    ? multipliers.Multiply(regressorSide.Apply(column), true)
                    : regressorSide.Apply(multipliers.Multiply(column, false));
            return Operator((column, transposed) => Less(column, Correction(column, transposed)), blocks);
        }

        BlockMatrix? weight = Model == InternalIvModel.Design ? Covariance : Moment;
        if (weight is null && Moment is null)
        {
            (double[][] entries, double[][] blocks) = OneSidedSolver.Solve(maker, pairs);
            var multipliers = new PairMatrix(members, pairs, entries);
            return Operator((column, transposed) => Less(column, multipliers.Multiply(column, transposed)), blocks);
        }

        (double[][] left, double[][] weighted) = new WeightedSolver(maker, weight, Moment, members, times).Solve(pairs);
        return Operator(new BlockMatrix(members, left).Multiply, weighted);
    }

    /// <summary>column − correction, written over the correction.</summary>
    private static double[] Less(double[] column, double[] correction)
    {
        for (int row = 0; row < column.Length; row++)
            correction[row] = column[row] - correction[row];
        return correction;
    }
}
