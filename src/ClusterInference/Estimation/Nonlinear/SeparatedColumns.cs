using ClusterInference.Data;
using ClusterInference.Estimation.Linear;
using ClusterInference.Numerics;

namespace ClusterInference.Estimation.Nonlinear;

/// <summary>
/// Keeps track of the columns that a model loses with its perfectly predicted rows. The design is built anew on the rows that are
/// left, so a level's dummy can vanish and another level can become the reference. The user's hypotheses are about the first design.
/// </summary>
internal sealed class SeparatedColumns
{
    private readonly HashSet<string> separating = [];
    private (NamedVector[] Dummies, Sample Rows)? first;

    /// <summary>Notes a design from which rows are about to be dropped, and the regressors that predict them.</summary>
    public void Remember(Design design, Sample sample, NamedVector[] culprits)
    {
        first ??= (Array.FindAll(design.Exogenous, column => column.IsDummy), sample);
        separating.UnionWith(culprits.Select(column => column.Name));
    }

    /// <summary>The first design's regressors that have no coefficient in the last one's solution.</summary>
    public LostColumn[] Lost(Design design, Sample sample, Solution solution)
    {
        IEnumerable<LostColumn> dropped = LostColumn
            .Of(design, solution)
            .Select(column => column with { IsSeparated = separating.Contains(column.Name) });
        return [.. dropped, .. Vanished(design, sample, solution).Select(column => column with { IsSeparated = true })];
    }

    private IEnumerable<LostColumn> Vanished(Design design, Sample sample, Solution solution)
    {
        if (first is not var (dummies, firstRows))
            return [];
        NamedVector[] gone = [.. dummies.ExceptBy(design.Exogenous.Select(column => column.Name), column => column.Name)];
        if (gone.Length == 0)
            return [];

        // A dropped level's dummy is zero in the rows that are left. A new reference's dummy is a mix of the kept columns.
        int[] rows = [.. Enumerable.Range(0, sample.Count).Select(row => firstRows.Position(sample.Source(row)))];
        ILookup<bool, NamedVector> byIsZero = gone.Select(column => column.Take(rows)).ToLookup(column => Vectors.Norm(column.Values) == 0);
        IEnumerable<LostColumn> zeros = byIsZero[true]
            .Select(column => new LostColumn(column with { Values = [] }, new double[solution.Width], 0));
        if (!byIsZero.Contains(false))
            return zeros;
        Design widened = solution.Design with { Exogenous = [.. solution.Design.Exogenous, .. byIsZero[false]] };
        return [.. LostColumn.Of(widened, LeastSquares.Solve(widened, solution)), .. zeros];
    }
}
