using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Estimation.Linear;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Threading;

namespace ClusterInference.Estimation.FromMoments;

/// <summary>Fits moments by running the usual least squares on their <see cref="StandIns"/>.</summary>
internal sealed class MomentEstimator
{
    // What is left of a sum of squares must also be this many times its rounding.
    private const double LeastOverNoise = 1_000;

    private readonly Moments moments;
    private readonly MomentModel model;

    // Each cell's cluster and absorbed level.
    private readonly Partition ofCells,
        levels;

    // Each cell's value of each factor of the effect, if the levels were fetched one by one.
    private readonly Partition[] effectFactors;

    // Each cluster's moments and stand-ins.
    private readonly MomentCell[] clusters;
    private readonly StandIns[] standIns;

    public MomentEstimator(Moments moments)
    {
        (this.moments, model, ofCells) = (moments, moments.Model, moments.Clusters.AsCategories(null));
        if (moments.Observations + moments.DroppedRows > int.MaxValue)
            throw Guard.Invalid(
                $"There are {moments.Observations + moments.DroppedRows:N0} rows, and a fit can count {int.MaxValue:N0}. Use a sample of the clusters."
            );
        effectFactors = Array.ConvertAll(moments.Levels, column => column.AsCategories(null));
        levels = effectFactors.Length == 0 ? ofCells : effectFactors.Aggregate((a, b) => a.Cross(b));
        if (!levels.IsNestedIn(ofCells))
            throw model.NotNested(moments.Clusters.Name);
        int[][] members = ofCells.Members;
        (clusters, standIns) = (new MomentCell[members.Length], new StandIns[members.Length]);
        Work.ForBatched(members.Length, g => standIns[g] = StandIns.Of(clusters[g] = Merge(members[g])) ?? throw Impossible(g));
    }

    public RegressionFit Fit()
    {
        int[] codes = [.. standIns.SelectMany((part, g) => Enumerable.Repeat(g, part.Rows.Length))];
        Column labels = moments.Clusters.Take(Array.ConvertAll(codes, g => ofCells.Members[g][0]));
        int[] hidden = [.. clusters.Select((cluster, g) => (int)cluster.Levels - (standIns[g].HasSecondLevel ? 2 : 1))];
        Partition partition = labels
            .AsCategories(null)
            .From(null, new ClusterSource(labels.Name))
            .StandingFor([.. clusters.Select(cluster => (int)cluster.Count)]);
        var tally = new RowTally(labels.Name, partition, (int)moments.DroppedRows, hidden)
        {
            Categories = [.. model.Columns.OwnCategories],
            NearlyCollinear = [.. ofCells.Labels.Where((_, g) => standIns[g].IsNearlyCollinear)],
        };
        var sample = new Sample(new Dataset(labels), null) { Tally = tally, DropReasons = moments.DropReasons };

        Design design = ToDesign() with { Tally = tally };
        Solution solution = LeastSquares.Solve(design);
        OrderedDictionary<string, string> dropCauses = LinearEstimator.Check(model.Formula, sample, design, solution);
        var options = new RegressionOptions { Weights = model.Weights };
        InferenceWarning[] own =
        [
            .. moments.Warnings,
            .. moments.IdleComparisons,
            .. effectFactors.SelectMany(factor => factor.IdWarnings),
            .. model.Columns.Warnings,
            .. Singletons(),
            .. LostDigits(solution),
        ];
        InferenceWarning[] warnings = [.. FitWarnings.Of(model.Formula, sample, own.Distinct(), solution, dropCauses)];
        return new RegressionFit(model.Text, options, sample, solution, warnings, LostColumn.Of(design, solution))
        {
            DropCauses = dropCauses,
            HasOffset = model.Formula.Offsets.Length > 0,
        };
    }

    private MomentCell Merge(int[] cells) =>
        MomentCell.OfDistinctLevels([
            .. cells.GroupBy(cell => levels.Codes[cell], cell => moments.Cells[cell]).Select(level => MomentCell.OfSameLevel([.. level])),
        ]);

    private InvalidInputException Impossible(int cluster) =>
        Guard.Invalid(
            $"The moments of cluster '{Guard.Shorten(ofCells.Labels[cluster])}' cannot be those of any {clusters[cluster].Count:N0} rows. Check that every sum is over the same rows, with the same weights and centres, and was kept in double precision."
        );

    private Design ToDesign()
    {
        double[][] columns = Vectors.Transpose([.. standIns.SelectMany(part => part.Rows)]);
        double[] weights = [.. standIns.SelectMany(part => part.Weights)];
        IEnumerable<int> Levels(StandIns part, int g) =>
            part.Rows.Select((_, row) => 2 * g + (part.HasSecondLevel && row == part.Rows.Length - 1 ? 1 : 0));
        Effect[] effects = model.Absorbs
            ? [new(model.EffectName, Partition.FromLabels(standIns.SelectMany(Levels)), Lineage.Of(model.Formula.Effects[0]))]
            : [];
        double[] Values(TermColumn column) =>
            Array.IndexOf(model.Variables, column) is >= 0 and int j ? columns[j] : Vectors.Filled(weights.Length, 1);
        return model.Columns.ToDesign(Values, effects, weights);
    }

    private IEnumerable<InferenceWarning> Singletons() =>
        model.Absorbs
            ? FitWarnings.OfSingletons(
                model.EffectName,
                clusters.Sum(cluster => cluster.Singletons),
                clusters.Sum(cluster => cluster.Levels),
                moments.Observations,
                $"Leave them out of the rows that are summed."
            )
            : [];

    /// <summary>Cross-products square a problem's condition, so near collinearity costs twice the digits that it does on the rows.</summary>
    private IEnumerable<InferenceWarning> LostDigits(Solution solution)
    {
        LinearModel stage = solution.IsInstrumented ? solution.FirstStage(solution.Terms.Outcome) : solution;
        static IEnumerable<(string Name, double Squares)> Own(LinearModel fit) =>
            fit.Names.Select((name, j) => (name, Math.Pow(fit.Bread.Pivot(j), 2)));
        ILookup<string, double> left = Own(solution)
            .Concat(Own(stage))
            .Append((Name: solution.Terms.Outcome.Name, Squares: solution.Scores.ResidualSquares))
            .ToLookup(pair => pair.Name, pair => pair.Squares);
        double Least(int j) =>
            clusters.Sum(cluster => Math.Max(MomentCell.LeastShare, LeastOverNoise * cluster.Noise) * cluster.Magnitudes[j]);
        string[] doubtful =
        [
            .. model
                .Variables.Where((column, j) => left[column.Name].Any(squares => squares > 0 && squares < Least(j)))
                .Select(column => column.Name),
        ];
        if (doubtful.Length > 0)
            yield return InferenceWarning.Of(
                WarningKind.LostDigits,
                $"The other columns explain all but a tiny part of {Guard.List(doubtful)}, and sums of squares hold few digits of that part. Results may differ from a fit on the rows by the seventh digit, or far sooner. Centre each variable before summing it, and before taking its powers or products."
            );
    }
}
