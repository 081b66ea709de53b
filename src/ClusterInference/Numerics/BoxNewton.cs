using ClusterInference.Threading;

namespace ClusterInference.Numerics;

/// <summary>
/// Minimises a smooth function of a few parameters of order one inside a box, by damped quasi-Newton (BFGS) steps on finite
/// differences. It reports non-convergence instead of throwing, and an optimum on a bound is ordinary.
/// </summary>
internal sealed class BoxNewton(Func<double[], double> function, double[] lower, double[] upper, double tolerance)
{
    // Finite differences: short enough for an accurate slope, and long enough for a curvature to stand above rounding.
    private const double SlopeProbe = 1e-5,
        CurvatureProbe = 1e-2;

    // A flat direction starts with this curvature, so that its first step is finite.
    private const double LeastCurvature = 1e-2;

    // The damping added to the Hessian starts here, and at the second value no step is left to try.
    private const double FirstDamping = 1e-3,
        LastDamping = 1e12;

    private const double LongestStep = 2;

    /// <param name="point">The start.</param>
    /// <param name="value">The function there.</param>
    /// <param name="maxIterations">When to give up.</param>
    /// <param name="abandon">Ends a search that has entered a basin explored before.</param>
    /// <param name="known">The Hessian of the last few parameters, from an earlier search over those alone.</param>
    public Optimum Minimize(double[] point, double value, int maxIterations, Func<double[], bool> abandon, double[][]? known = null)
    {
        if (abandon(point))
            return new Optimum(point, value, false, null);
        double[] gradient = Gradient(point, value);
        double[][] hessian = Curvatures(point, value, gradient, known ?? []);
        for (int iteration = 0; iteration < maxIterations; iteration++)
        {
            if (Advance(point, value, gradient, hessian) is not (var next, var nextValue))
                return new Optimum(point, value, true, hessian);
            if (abandon(next))
                return new Optimum(next, nextValue, false, hessian);
            double[] nextGradient = Gradient(next, nextValue);
            Update(hessian, Vectors.Difference(next, point), Vectors.Difference(nextGradient, gradient));
            (point, value, gradient) = (next, nextValue, nextGradient);
        }

        return new Optimum(point, value, false, hessian);
    }

    // BFGS: H += yy′/s′y − Hss′H/s′Hs for the step s and the gradient's change y. Powell's damping mixes Hs into y, which keeps
    // the matrix positive definite where the function is not convex.
    private static void Update(double[][] hessian, double[] step, double[] change)
    {
        double[] predicted = [.. hessian.Select(row => Vectors.Dot(row, step))];
        double expected = Vectors.Dot(step, predicted),
            seen = Vectors.Dot(step, change);
        double share = seen >= 0.2 * expected ? 1 : 0.8 * expected / (expected - seen);
        change = [.. change.Zip(predicted, (actual, model) => share * actual + (1 - share) * model)];
        for (int a = 0; a < hessian.Length && expected > 0; a++)
        {
            Vectors.AddScaled(hessian[a], change[a] / Vectors.Dot(step, change), change);
            Vectors.AddScaled(hessian[a], -predicted[a] / expected, predicted);
        }
    }

    /// <summary>A better point, or null when no step promises a gain worth having.</summary>
    private (double[] Point, double Value)? Advance(double[] point, double value, double[] gradient, double[][] hessian)
    {
        // Solves (H + damping · I) step = −gradient over the parameters that are not pressed against a bound.
        int[] free = [.. Enumerable.Range(0, point.Length).Where(a => gradient[a] > 0 ? point[a] > lower[a] : point[a] < upper[a])];
        double[] descent = [.. free.Select(a => -gradient[a])];
        for (double damping = 0; damping < LastDamping; damping = Math.Max(4 * damping, FirstDamping))
        {
            Work.CheckCancelled();
            double[][] factor = [.. free.Select(a => free.Select(b => hessian[a][b] + (a == b ? damping : 0)).ToArray())];
            if (Triangular.Cholesky(factor, _ => 0) < free.Length)
                continue;
            double[] step = Triangular.SolveNormal(factor, descent),
                next = [.. point];
            if (step.Any(length => Math.Abs(length) > LongestStep))
                continue;
            double promise = Vectors.Dot(descent, step);
            if (promise < tolerance)
                return null;
            for (int at = 0; at < free.Length; at++)
                next[free[at]] = Math.Clamp(next[free[at]] + step[at], lower[free[at]], upper[free[at]]);
            double nextValue = function(next);
            if (nextValue < value)
                return (next, nextValue);

            // Damping as large as the curvature along the failed step about halves the next one.
            damping = Math.Max(damping, promise / Vectors.Dot(step, step) / 2);
        }

        return null;
    }

    private double[] Gradient(double[] point, double value) =>
        [.. point.Select((_, a) => Probe(point, a, SlopeProbe)).Select(probe => (probe.Value - value) / probe.Step)];

    /// <summary>A first Hessian: the known block for the last parameters, and a probed diagonal for the others.</summary>
    private double[][] Curvatures(double[] point, double value, double[] gradient, double[][] known)
    {
        int unknown = point.Length - known.Length;
        double[] Probed(int axis)
        {
            (double step, double probed) = Probe(point, axis, CurvatureProbe);
            double curvature = 2 * (probed - value - step * gradient[axis]) / (step * step);
            return Vectors.Scaled(Vectors.Unit(point.Length, axis), Math.Max(LeastCurvature, Math.Abs(curvature)));
        }

        return [.. Enumerable.Range(0, unknown).Select(Probed), .. known.Select(row => (double[])[.. new double[unknown], .. row])];
    }

    private (double Step, double Value) Probe(double[] point, int axis, double length)
    {
        double step = point[axis] + length <= upper[axis] ? length : -length;
        double[] moved = [.. point];
        moved[axis] += step;
        return (step, function(moved));
    }

    internal sealed record Optimum(double[] Point, double Value, bool Converged, double[][]? Hessian);
}
