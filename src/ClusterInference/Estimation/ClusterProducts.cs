using ClusterInference.Data;
using ClusterInference.Guards;

namespace ClusterInference.Estimation;

/// <summary>
/// Each cluster's cross products, from which OLS or 2SLS can be refitted with any weights on the clusters. U is the orthonormal
/// basis of the controls, instruments and effects, and a cluster holds U_g′[U_g, endogenous regressors, residuals]. Like
/// <see cref="ClusterMoments"/>, it is a plain value.
/// </summary>
/// <param name="ByCluster">Each cluster's matrix, column after column.</param>
/// <param name="Width">The number of columns of U, which is the length of each column here.</param>
/// <param name="Regressors">The matrix's columns that are regressors: the model's own in the bread's basis, then the effects.</param>
/// <param name="IsInstrumented">Whether the regressors differ from U.</param>
internal sealed record ClusterProducts(double[][] ByCluster, int Width, int[] Regressors, bool IsInstrumented)
{
    private const long MostCells = 100_000_000;

    public static ClusterProducts FromRows(LinearModel model, Partition clusters)
    {
        LinearModel reduced = model.IsInstrumented ? model.FirstStage(model.Terms.Outcome) : model;
        var basis = new HatBasis(reduced, clusters);
        (int width, int controls, int endogenous) = (basis.Width, model.Terms.Exogenous.Length, model.Terms.Endogenous.Length);
        int columnCount = width + endogenous + 1;
        if ((long)width * columnCount * clusters.ClusterCount > MostCells)
            throw Guard.Invalid(
                $"The pairs bootstrap with {clusters.ClusterCount:N0} clusters and {width:N0} regressors and absorbed levels that cross them is too large: clusters times columns squared is limited to {MostCells:N0}. Use the wild bootstrap."
            );

        // As XR⁻¹ the regressors are well scaled, and the controls among them are the leading columns of U.
        IEnumerable<double[]> scaled = Enumerable.Range(controls, endogenous).Select(j => model.Bread.ToBasis(model.Regressors, j));
        double[][] beyondBasis = [.. scaled, model.Scores.Residuals];
        double[][] byCluster = basis.Map(block =>
        {
            var products = new double[width * columnCount];
            int[] met = block.Columns;
            int[] places = [.. met, .. Enumerable.Range(width, beyondBasis.Length)];
            foreach ((int place, double[] local) in places.Zip(block.Gram().Concat(beyondBasis.Select(block.Project))))
                HatBlock.Spread(local, met, width).CopyTo(products, width * place);
            return products;
        });

        IEnumerable<int> effects = Enumerable.Range(reduced.Width, width - reduced.Width);
        int[] regressors = [.. Enumerable.Range(0, controls), .. Enumerable.Range(width, endogenous), .. effects];
        return new ClusterProducts(byCluster, width, regressors, model.IsInstrumented);
    }
}
