using ClusterInference.Data;
using ClusterInference.Estimation.FromMoments;
using ClusterInference.Guards;
using ClusterInference.Results;
using ClusterInference.Threading;

namespace ClusterInference.Estimation;

/// <summary>
/// Each cluster's sums and cross-products for one regression, which is all that a linear method with given clusters needs of the rows.
/// They are immutable, and those of several sources add up.
/// </summary>
public sealed class Moments
{
    /// <param name="model">What they are the moments of.</param>
    /// <param name="clusters">Each cell's cluster.</param>
    /// <param name="levels">Each cell's value of each factor of the absorbed effect; none if there is no effect, or each cell is a whole cluster.</param>
    /// <param name="cells">The cells.</param>
    internal Moments(MomentModel model, Column clusters, Column[] levels, MomentCell[] cells) =>
        (Model, Clusters, Levels, Cells, Observations) = (model, clusters, levels, cells, cells.Sum(cell => cell.Count));

    /// <summary>The formula as given.</summary>
    public string Formula => Model.Text;

    /// <summary>The number of rows that were summed.</summary>
    public long Observations { get; }

    /// <summary>The number of rows that were left out for a missing value or a zero weight.</summary>
    public long DroppedRows { get; internal init; }

    internal MomentModel Model { get; }

    internal Column Clusters { get; }

    internal Column[] Levels { get; }

    internal MomentCell[] Cells { get; }

    /// <summary>Why rows were dropped; null if that is not known.</summary>
    internal DropCause? DropCause { get; init; }

    internal InferenceWarning[] Warnings { get; init; } = [];

    /// <summary>Warnings of a text that no row has. After adding, one holds only if both sources had it.</summary>
    internal InferenceWarning[] IdleComparisons { get; init; } = [];

    internal InferenceWarning[] DropReasons =>
        DroppedRows == 0 ? [] : [(DropCause ?? new DropCause([], false)).Note(DroppedRows, DroppedRows + Observations)];

    /// <summary>
    /// Takes sums that were computed elsewhere, as in Spark. The table has a row for each cluster, or for each level of an absorbed effect;
    /// rows with the same ids add up. Beside those ids it holds <c>count</c>, and for all variables x and y of the formula <c>sum_x</c>,
    /// <c>sum_x_x</c> and <c>sum_x_y</c>. With a column <c>weight</c>, the sum of the weights, the other sums are weighted. With
    /// <c>center_x</c>, that value was taken off x first. A column <c>dropped</c> counts the rows that were left out.
    /// </summary>
    /// <param name="sums">The table.</param>
    /// <param name="formula">Such as <c>y ~ x + w | firm | endog ~ z</c>.</param>
    /// <param name="clusters">The column of cluster ids.</param>
    /// <exception cref="InvalidInputException">A column is absent, or holds a value that no sum can have.</exception>
    public static Moments FromTable(Dataset sums, string formula, string clusters)
    {
        ArgumentNullException.ThrowIfNull(sums);
        ArgumentNullException.ThrowIfNull(formula);
        ArgumentNullException.ThrowIfNull(clusters);
        return MomentTable.Read(sums, formula, clusters);
    }

    /// <summary>The moments of both sources' rows together. A cluster or an absorbed level may have rows in each.</summary>
    /// <param name="other">Moments for the same formula, on other rows.</param>
    /// <exception cref="InvalidInputException">The two are not moments of the same columns.</exception>
    public Moments Add(Moments other)
    {
        ArgumentNullException.ThrowIfNull(other);
        CheckAlike(other);
        MomentModel.CheckSize((long)Cells.Length + other.Cells.Length, Model.Variables.Length);
        return new Moments(
            Model,
            SourceIds.Join(Clusters, other.Clusters),
            [.. Levels.Zip(other.Levels, SourceIds.Join)],
            [.. Cells, .. other.Cells]
        )
        {
            DroppedRows = DroppedRows + other.DroppedRows,
            DropCause = DropCause is { } own && other.DropCause is { } theirs ? own.And(theirs) : null,
            Warnings = [.. Warnings.Union(other.Warnings)],
            IdleComparisons = [.. IdleComparisons.Intersect(other.IdleComparisons)],
        };
    }

    /// <summary>Fits OLS or 2SLS. Every method that needs only these clusters works on the fit, and any other says that it needs rows.</summary>
    /// <param name="cancellationToken">Stops the fit.</param>
    /// <exception cref="InvalidInputException">The model cannot be estimated, or the sums are those of no data.</exception>
    public RegressionFit Fit(CancellationToken cancellationToken = default)
    {
        using Work.Scope scope = Work.Enter(null, cancellationToken);
        return new MomentEstimator(this).Fit();
    }

    /// <summary>The formula and the number of rows.</summary>
    public override string ToString() =>
        $"Moments of {Format.OneLine(Formula)} by {Format.OneLine(Clusters.Name)}, over {Format.Count(Observations)} rows";

    private void CheckAlike(Moments other)
    {
        static string[] NamesOf(MomentModel model) => [.. model.Columns.All.Select(column => column.Name)];
        (string[] ours, string[] theirs) = (NamesOf(Model), NamesOf(other.Model));
        if (Model.Formula.ToString() != other.Model.Formula.ToString())
            throw Guard.Invalid(
                $"The moments are of different formulas, '{Guard.Shorten(Model.Formula.ToString())}' and '{Guard.Shorten(other.Model.Formula.ToString())}'. Compute both for one."
            );
        if (Model.Formula.Factors.SelectMany(factor => factor.Nodes).Any(node => node is Data.Formulas.Call { Function: "scale" }))
            throw Guard.Invalid(
                $"scale() took each source's own mean and standard deviation, so these moments do not add up. Write them out, as in I((x - 3.2) / 1.5)."
            );
        if (!ours.SequenceEqual(theirs) || !Model.Categories.SequenceEqual(other.Model.Categories))
            throw Guard.Invalid(
                $"The two sources have different levels of a category, and so different dummies: only one has {Guard.List(Model.Categories.Union(other.Model.Categories).Except(Model.Categories.Intersect(other.Model.Categories)))}. Write each dummy out, as in I(year == 2005)."
            );
        if (Model.Weights is null != other.Model.Weights is null)
            throw Guard.Invalid($"Only one of the two sources is weighted. Give weights to both or to neither.");
        if (Levels.Length != other.Levels.Length || Levels.Zip(other.Levels, SourceIds.AreOfOneType).Contains(false))
            throw Guard.Invalid(
                $"The ids of '{Model.EffectName}' are of different types in the two sources, so they would not match. Give them the same type in both."
            );
        if (!SourceIds.AreOfOneType(Clusters, other.Clusters) || !Names.AreAlike(Clusters.Name, other.Clusters.Name))
            throw Guard.Invalid(
                $"One source is clustered by '{Clusters.Name}' ({Clusters.Kind}) and the other by '{other.Clusters.Name}' ({other.Clusters.Kind}). Give the ids the same name and type in both."
            );
    }
}
