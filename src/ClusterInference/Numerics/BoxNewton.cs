using ClusterInference.Threading;

namespace ClusterInference.Numerics;

/// <summary>
/// Minimises a smooth function of a few parameters of order one inside a box, by damped quasi-Newton (BFGS) steps on finite
/// differences. It reports non-convergence instead of throwing, and an optimum on a bound is ordinary.
/// </summary>
internal sealed class BoxNewton(Func<double[], double> function, double[] lower, double[] upper, double tolerance = 1e-6)
{
    private const double SlopeProbe = 1e-5;
    private const double CurvatureProbe = 1e-2;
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
            Update(hessian, Difference(next, point), Difference(nextGradient, gradient));
            (point, value, gradient) = (next, nextValue, nextGradient);
        }

        return new Optimum(point, value, false, hessian);
    }

    private static double[] Difference(double[] a, double[] b) => [.. a.Zip(b, (first, second) => first - second)];

    // Powell's damping keeps the matrix positive definite where the function is not convex.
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
        int[] free = [.. Enumerable.Range(0, point.Length).Where(a => gradient[a] > 0 ? point[a] > lower[a] : point[a] < upper[a])];
        double[] descent = [.. free.Select(a => -gradient[a])];
        for (double damping = 0; damping < 1e12; damping = Math.Max(4 * damping, 1e-3))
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

    private double[][] Curvatures(double[] point, double value, double[] gradient, double[][] known) =>
        [
            .. point.Select(
                (_, a) =>
                {
                    int unknown = point.Length - known.Length;
                    if (a >= unknown)
                        return [.. new double[unknown], .. known[a - unknown]];
                    (double step, double probed) = Probe(point, a, CurvatureProbe);
                    var row = new double[point.Length];
                    row[a] = Math.Max(1e-2, Math.Abs(2 * (probed - value - step * gradient[a]) / (step * step)));
                    return row;
                }
            ),
        ];

    private (double Step, double Value) Probe(double[] point, int axis, double length)
    {
        double step = point[axis] + length <= upper[axis] ? length : -length;
        double[] moved = [.. point];
        moved[axis] += step;
        return (step, function(moved));
    }

    internal sealed record Optimum(double[] Point, double Value, bool Converged, double[][]? Hessian);
}
