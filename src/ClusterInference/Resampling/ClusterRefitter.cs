using System.Runtime.CompilerServices;
using ClusterInference.Estimation;
using ClusterInference.Numerics;

namespace ClusterInference.Resampling;

/// <summary>
/// Refits a model with each cluster repeated some number of times, from the clusters' cross products alone. With U the basis of
/// the instruments and effects, each cluster holds U_g′[U_g, endogenous regressors, residuals].
/// </summary>
internal sealed class ClusterRefitter
{
    private const long MostCells = 100_000_000;
    private const double Singular = 1e-9;

    private readonly int width,
        columnCount;
    private readonly bool instrumented;

    // One row per entry of the cross products, column after column, running over the clusters in resampling order.
    private readonly double[][] entries;

    // The cross products' columns that are regressors, and the contrast on their coefficients.
    private readonly int[] regressors;
    private readonly double[] contrast;
    private readonly double leastError;

    public ClusterRefitter(ClusterProblem problem)
    {
        Solution fit = problem.Solution,
            reduced = (instrumented = fit.IsInstrumented) ? LeastSquares.Solve(fit.Design.ReducedForm(), fit) : fit;
        var basis = new HatBasis(reduced, problem.Clusters);
        int controls = fit.Design.Exogenous.Length,
            endogenous = fit.Width - controls;
        (width, columnCount, leastError) = (basis.Width, basis.Width + endogenous + 1, 1e-9 * problem.PlainError);
        if ((long)width * columnCount * problem.Count > MostCells)
            throw Guard.Invalid(
                $"The pairs bootstrap with {problem.Count:N0} clusters and {width:N0} regressors and absorbed levels that cross them is too large: clusters times columns squared is limited to {MostCells:N0}. Use the wild bootstrap."
            );

        // As XR⁻¹ the regressors are well scaled, and the controls among them are the leading columns of U.
        double[][] extra =
        [
            .. Enumerable
                .Range(controls, endogenous)
                .Select(j => Vectors.Combine(fit.Regressors, Triangular.Solve(fit.Root, fit.Unit(j)), fit.Count)),
            fit.Residuals,
        ];
        double[][] byCluster = basis.Map(block =>
        {
            var products = new double[width * columnCount];
            int[] columns = block.Columns;
            foreach ((int j, double[] local) in block.Gram().Concat(extra.Select(block.Project)).Index())
                HatBlock
                    .Spread(local, columns, width)
                    .CopyTo(products, width * (j < columns.Length ? columns[j] : width + j - columns.Length));
            return products;
        });
        entries = Vectors.Transpose(Vectors.Gather(byCluster, problem.Order));
        regressors =
        [
            .. Enumerable.Range(0, controls),
            .. Enumerable.Range(width, endogenous),
            .. Enumerable.Range(reduced.Width, width - reduced.Width),
        ];
        contrast = [.. fit.Whiten(problem.Contrast), .. new double[width - reduced.Width]];
    }

    /// <summary>(θ* − θ̂) over the sample's CR0 standard error; infinite when that is zero, and null when the sample gives no estimate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double? Statistic(double[] copies)
    {
        Work.CheckCancelled();
        double[][] totals = [.. Vectors.Multiply(entries, copies).Chunk(width)],
            design = Vectors.Gather(totals, regressors);
        double[][] root = [.. totals[..width].Select(column => column.ToArray())];
        Triangular.Cholesky(root, _ => Singular);

        // The first stage's coefficients; for OLS the regressors are the basis, and both stages are one.
        double[][]? stage = instrumented ? [.. design.Select(column => Triangular.SolveNormal(root, column))] : null;
        double[][] normal = stage is null ? design : [.. stage.Select(column => Vectors.Multiply(design, column))];
        double[][] factor = stage is null ? root : [.. normal.Select(row => row.ToArray())];
        if (stage is not null)
            Triangular.Cholesky(factor, _ => Singular);
        double[] weights = Triangular.SolveNormal(factor, contrast),
            missed = Vectors.Multiply(normal, weights);
        Vectors.AddScaled(missed, -1, contrast);
        if (Vectors.Norm(missed) > 1e-6 * Vectors.Norm(contrast))
            return null;

        double[] change = Triangular.SolveNormal(factor, stage is null ? totals[^1] : Vectors.Multiply(stage, totals[^1]));
        double[] influence = stage is null ? weights : Vectors.Combine(stage, weights, width),
            scores = new double[copies.Length];
        for (int j = 0; j <= regressors.Length; j++)
        {
            (int column, double slope) = j < regressors.Length ? (regressors[j], -change[j]) : (columnCount - 1, 1);
            for (int i = 0; i < width; i++)
                Vectors.AddScaled(scores, slope * influence[i], entries[column * width + i]);
        }

        double error = Math.Sqrt(Vectors.Dot(Vectors.Times(scores, copies), scores));
        double moved = Vectors.Dot(contrast, change);
        return Math.Abs(moved) <= leastError ? 0 : moved / (error > leastError ? error : 0);
    }
}
