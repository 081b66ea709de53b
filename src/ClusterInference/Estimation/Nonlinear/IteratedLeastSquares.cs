using System.Runtime.CompilerServices;
using ClusterInference.Data;
using ClusterInference.Estimation.Linear;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Estimation.Nonlinear;

/// <summary>
/// Maximises a quasi-likelihood by Newton's method. Each step is the fit, with the weights wh, of the working residual s/h on
/// the regressors and effects, where s and h are the <see cref="Family"/>'s score and weight and w is the row's own weight. Near the
/// maximum the weights hardly change, so one factorisation serves several steps.
/// </summary>
internal sealed class IteratedLeastSquares
{
    public const int MostSteps = 100;

    // The largest change in any row's index, as a share of 1 + |η|, that counts as none. The weights are then as exact as this.
    private const double Settled = 1e-10;

    // Steps below this that no longer shrink are the rounding of an ill-conditioned problem.
    private const double RoundingFloor = 1e-6;

    // Old weights serve while no index has moved further than this, and each step is at most this share of the one before.
    private const double StaleReach = 0.5,
        StaleRate = 0.25;

    private const int MostHalvings = 60;

    private readonly Design design;
    private readonly Family family;
    private readonly double meanOutcome;

    public IteratedLeastSquares(Design design, Family family)
    {
        (this.design, this.family) = (design, family);
        double[] weights = design.Weights ?? Vectors.Filled(design.Count, 1);
        meanOutcome = Vectors.Dot(design.Outcome.Values, weights) / weights.Sum();
    }

    /// <param name="start">An index that the model can produce, such as another fit's; null to start from the outcome.</param>
    /// <param name="mostSteps">When to give up.</param>
    public Attempt Run(double[]? start = null, int mostSteps = MostSteps)
    {
        Iterate point = start is null ? FirstIterate() : At(start);
        Solution system = Linearize(point);
        (int width, bool isFresh, double lastSize) = (system.Width, true, double.PositiveInfinity);
        for (int count = 1; ; count++)
        {
            // Find the step. Only one under fresh weights can prove a maximum, or that there is none.
            Step step = Step.Of(system, point);
            bool isSettled = step.RelativeSize < Settled || (step.RelativeSize < RoundingFloor && step.Size > lastSize / 2);
            if (isFresh && isSettled)
                return new Attempt.Converged(system, point);
            if (isFresh && Separation.Find(design, family, system, point, step) is { } separated)
                return separated;

            // Take as much of it as raises the likelihood.
            if (count >= mostSteps || Advance(point, step.Index) is not { } next)
                return new Attempt.Stalled(Separation.Movers(system, step.Slopes));

            // Keep the old weights while the steps are short and shrink fast.
            point = next;
            isFresh = isSettled || step.Size > StaleReach || (!isFresh && step.Size > StaleRate * lastSize);
            lastSize = step.Size;
            if (!isFresh)
                continue;

            // A regressor that the new weights make collinear can no longer be moved, and the index already holds some of it.
            Solution earlier = system;
            system = Linearize(point);
            if (system.Width < width)
                return new Attempt.Stalled([.. earlier.Terms.Exogenous.Except(system.Terms.Exogenous)]);
        }
    }

    /// <summary>The fit to means halfway between each outcome and the overall one, or as much of it as beats a constant.</summary>
    private Iterate FirstIterate()
    {
        double[] constant = ConstantIndex();
        var halfway = new double[design.Count];
        Work.ForRanges(design.Count, Work.BlockRows, (start, end) =>
        {
            for (int row = start; row < end; row++)
                halfway[row] = family.Link((design.Outcome.Values[row] + meanOutcome) / 2);
        });

        // That guess is no index of the model, so its step is taken from the constant, which is one.
        Iterate guess = At(halfway);
        Solution system = Linearize(guess);
        double[] fitted = system.Fit(Vectors.Times(WorkingOutcome(guess, constant), system.RootWeights)).Values;
        Iterate flat = At(constant);
        return Advance(flat, fitted) ?? flat;
    }

    /// <summary>The offset, moved to the level of the outcome if the model has a constant.</summary>
    private double[] ConstantIndex()
    {
        bool hasConstant = design.Effects.Length > 0 || design.Exogenous.Any(column => column.Name == Terms.Intercept);
        double level = hasConstant ? family.Link(meanOutcome) - (design.Offset?.Average() ?? 0) : 0;
        return design.Offset is { } offset ? Array.ConvertAll(offset, value => value + level) : Vectors.Filled(design.Count, level);
    }

    private Iterate At(double[] index) => new(design, family, index, meanOutcome);

    /// <summary>The point a step away, with the step halved until the likelihood does not fall; null if no such step is found.</summary>
    private Iterate? Advance(Iterate from, double[] step)
    {
        double share = 1;
        for (int halvings = 0; halvings <= MostHalvings; halvings++, share /= 2)
        {
            Iterate next = At(Vectors.Combine([from.Index, step], [1, share], step.Length));
            if (next.IsAsGoodAs(from))
                return next;
        }

        return null;
    }

    /// <summary>
    /// Factorises the weighted least-squares problem at a point. At the maximum its scores are xws and its bread (X′HX)⁻¹.
    /// </summary>
    private Solution Linearize(Iterate point)
    {
        NamedVector working = design.Outcome with { Values = WorkingOutcome(point, design.Offset) };
        return LeastSquares.Solve(design with { Outcome = working, Weights = point.Weights, Offset = null });
    }

    /// <summary>η + s/h, less a known part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] WorkingOutcome(Iterate point, double[]? known)
    {
        double[] working = Vectors.Uninitialized(point.Index.Length);
        for (int row = 0; row < working.Length; row++)
            working[row] = point.Index[row] - (known is null ? 0 : known[row]) + point.Scores[row] / point.Weights[row];
        return working;
    }
}
