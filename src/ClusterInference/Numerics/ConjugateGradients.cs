using ClusterInference.Threading;

namespace ClusterInference.Numerics;

/// <summary>Conjugate gradients (Hestenes and Stiefel) for a consistent positive semidefinite system.</summary>
internal static class ConjugateGradients
{
    /// <param name="multiply">The matrix times a vector.</param>
    /// <param name="right">The right-hand side.</param>
    /// <param name="precondition">A positive definite approximation of the matrix's inverse times a vector, or null.</param>
    /// <param name="tolerance">The preconditioned residual length at which to stop.</param>
    /// <param name="maxIterations">When to give up.</param>
    /// <returns>A solution, or null if none was reached.</returns>
    public static double[]? Solve(
        Func<double[], double[]> multiply,
        double[] right,
        Func<double[], double[]>? precondition,
        double tolerance,
        int maxIterations
    )
    {
        precondition ??= vector => [.. vector];
        double[] solution = new double[right.Length],
            residual = [.. right],
            direction = precondition(residual);
        double energy = Vectors.Dot(residual, direction);
        for (int iteration = 0; energy > tolerance * tolerance; iteration++)
        {
            Work.CheckCancelled();
            double[] image = multiply(direction);
            double curvature = Vectors.Dot(direction, image);
            if (iteration == maxIterations || !(curvature > 0))
                return null;
            Vectors.AddScaled(solution, energy / curvature, direction);
            Vectors.AddScaled(residual, -energy / curvature, image);
            double[] next = precondition(residual);
            double nextEnergy = Vectors.Dot(residual, next);
            Vectors.AddScaled(next, nextEnergy / energy, direction);
            (direction, energy) = (next, nextEnergy);
        }

        return solution;
    }
}
