using System.Runtime.CompilerServices;

namespace ClusterInference.Numerics;

/// <summary>Real roots of polynomials of low degree, whose coefficients run from the constant up.</summary>
internal static class Polynomials
{
    // Newton's method doubles the digits, so after a step of this relative size the root is exact.
    private const double LastStep = 1e-11;

    /// <summary>
    /// Writes the points where the sign changes, in increasing order, and returns their number. The derivative's roots cut the
    /// line into monotone stretches with at most one each, so none is missed, as closed forms can when coefficients nearly vanish.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int SignChanges(ReadOnlySpan<double> coefficients, Span<double> roots)
    {
        int degree = coefficients.Length - 1;
        while (degree > 0 && coefficients[degree] == 0)
            degree--;
        coefficients = coefficients[..(degree + 1)];
        if (degree <= 2)
            return degree == 0 ? 0 : OfQuadratic(coefficients[0], coefficients[1], degree == 2 ? coefficients[2] : 0, roots);

        Span<double> derivative = stackalloc double[degree],
            turns = stackalloc double[degree];
        for (int power = 1; power <= degree; power++)
            derivative[power - 1] = power * coefficients[power];
        int turnCount = SignChanges(derivative, turns),
            count = 0;
        if (turnCount == 0)
            turns[turnCount++] = 0;
        double left = double.NegativeInfinity;
        bool leftPositive = coefficients[degree] > 0 == (degree % 2 == 0);
        for (int at = 0; at <= turnCount; at++)
        {
            double right = at < turnCount ? turns[at] : double.PositiveInfinity;
            bool rightPositive = (at < turnCount ? Evaluate(coefficients, right) : coefficients[degree]) > 0;
            if (leftPositive != rightPositive)
                roots[count++] = Solve(coefficients, derivative, left, right, rightPositive);
            (left, leftPositive) = (right, rightPositive);
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Evaluate(ReadOnlySpan<double> coefficients, double x)
    {
        double value = 0;
        for (int power = coefficients.Length - 1; power >= 0; power--)
            value = value * x + coefficients[power];
        return value;
    }

    // The roots as q/a and c/q, a form that subtracts nothing.
    private static int OfQuadratic(double c, double b, double a, Span<double> roots)
    {
        if (a == 0)
        {
            roots[0] = -c / b;
            return 1;
        }

        double discriminant = b * b - 4 * a * c;
        if (discriminant <= 0)
            return 0;
        double q = -(b + Math.CopySign(Math.Sqrt(discriminant), b)) / 2;
        (roots[0], roots[1]) = (Math.Min(q / a, c / q), Math.Max(q / a, c / q));
        return 2;
    }

    // Newton's method, kept inside a bracket. An infinite end is first brought in by growing steps.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Solve(ReadOnlySpan<double> coefficients, ReadOnlySpan<double> derivative, double low, double high, bool rising)
    {
        for (double step = 1; double.IsInfinity(high - low) && step < Tolerances.Largest; step *= 2)
        {
            double probe = double.IsInfinity(low) ? high - step : low + step;
            if (Evaluate(coefficients, probe) > 0 == rising)
                high = probe;
            else
                low = probe;
        }

        double x = (low + high) / 2;
        for (int iteration = 0; iteration < 200 && double.IsFinite(x); iteration++)
        {
            double value = Evaluate(coefficients, x),
                next = x - value / Evaluate(derivative, x);
            if (value > 0 == rising)
                high = x;
            else
                low = x;
            if (Math.Abs(next - x) <= LastStep * Math.Abs(x))
                return next;
            x = next > low && next < high ? next : (low + high) / 2;
        }

        return x;
    }
}
