namespace ClusterInference.Numerics;

/// <summary>
/// Minimises a smooth function of a few parameters of order one inside a box, by damped Newton steps on finite differences.
/// It reports non-convergence instead of throwing, and an optimum on a bound is ordinary. The function may return infinity.
/// </summary>
internal sealed class BoxNewton(Func<double[], double> function, double[] lower, double[] upper)
{
    private const double Probe = 1e-3;
    private const double LongestStep = 2;
    private const double Tolerance = 1e-7;

    /// <param name="start">A point with a finite value.</param>
    /// <param name="value">The function there.</param>
    /// <param name="maxIterations">When to give up.</param>
    /// <param name="abandon">Ends a search that has entered a basin explored before.</param>
    public Optimum Minimize(double[] start, double value, int maxIterations, Func<double[], bool> abandon)
    {
        double[] point = start;
        for (int iteration = 0; iteration < maxIterations && !abandon(point); iteration++)
        {
            Work.CheckCancelled();
            (int[] free, double[] gradient, double[][] hessian) = Differentiate(point, value);
            double gain = 0;
            for (double damping = 0; gain <= 0; damping = Math.Max(4 * damping, 1e-3))
            {
                if (damping > 1e12 || free.Length == 0)
                    return new Optimum(point, value, true);
                if (Step(gradient, hessian, damping) is not { } step)
                    continue;
                if (-Vectors.Dot(gradient, step) < Tolerance)
                    return new Optimum(point, value, true);
                double[] next = [.. point];
                for (int a = 0; a < free.Length; a++)
                    next[free[a]] = Math.Clamp(next[free[a]] + step[a], lower[free[a]], upper[free[a]]);
                double nextValue = function(next);
                if (nextValue < value)
                    (point, value, gain) = (next, nextValue, value - nextValue);
            }

            if (gain < 100 * Tolerance)
                return new Optimum(point, value, true);
        }

        return new Optimum(point, value, false);
    }

    // Null when the damping leaves the Hessian indefinite or the step too long to trust.
    private static double[]? Step(double[] gradient, double[][] hessian, double damping)
    {
        double[][] factor = [.. hessian.Select((row, a) => row.Select((entry, b) => a == b ? entry + damping : entry).ToArray())];
        if (Triangular.Cholesky(factor, _ => 0) < factor.Length)
            return null;
        double[] step = Triangular.SolveNormal(factor, [.. gradient.Select(slope => -slope)]);
        return step.All(length => Math.Abs(length) <= LongestStep) ? step : null;
    }

    /// <summary>Derivatives in the parameters that are not held at a bound. All probes stay inside the box.</summary>
    private (int[] Free, double[] Gradient, double[][] Hessian) Differentiate(double[] point, double value)
    {
        double At(int a, double first, int b, double second)
        {
            double[] moved = [.. point];
            moved[a] += first;
            moved[b] += second;
            return function(moved);
        }

        var axes = new List<(int Index, double Step, double Value, double Slope, double Curvature)>();
        for (int a = 0; a < point.Length; a++)
        {
            double step = point[a] + 2 * Probe <= upper[a] ? Probe : -Probe, once = At(a, step, a, 0);
            if ((point[a] == lower[a] || point[a] == upper[a]) && once >= value)
                continue;
            double twice = At(a, 2 * step, a, 0);
            if (double.IsFinite(once + twice))
                axes.Add((a, step, once, (4 * once - twice - 3 * value) / (2 * step), (twice - 2 * once + value) / (step * step)));
        }

        double[][] hessian = [.. axes.Select((a, row) => axes.Take(row)
            .Select(b => (At(a.Index, a.Step, b.Index, b.Step) - a.Value - b.Value + value) / (a.Step * b.Step))
            .Select(mixed => double.IsFinite(mixed) ? mixed : 0).Append(a.Curvature).ToArray())];
        return ([.. axes.Select(axis => axis.Index)], [.. axes.Select(axis => axis.Slope)], hessian);
    }

    internal sealed record Optimum(double[] Point, double Value, bool Converged);
}
