using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Data.Formulas;

/// <summary>Decides which rows a fit uses, and keeps the reasons for the others.</summary>
internal sealed class RowMask(int rowCount)
{
    private readonly List<string> culprits = [];
    private readonly List<string> predictors = [];
    private readonly List<string> separators = [];
    private bool[]? dropped;
    private bool blamesWeights;
    private int singletons;
    private int predicted;
    private int separated;

    /// <summary>The rows kept, in increasing order; null for all.</summary>
    public int[]? Rows => dropped is null ? null : [.. Enumerable.Range(0, rowCount).Where(row => !dropped[row])];

    /// <summary>A note for each reason.</summary>
    public IEnumerable<InferenceWarning> Reasons
    {
        get
        {
            int incomplete = (dropped?.Count(isDropped => isDropped) ?? 0) - singletons - predicted - separated;
            if (incomplete > 0)
                yield return Cause.Note(incomplete, rowCount);
            if (predicted > 0)
                yield return new RowLoss(predicted, "as perfectly predicted").Note(
                    $"{predicted:N0} of {rowCount:N0} rows were dropped as perfectly predicted: the outcome never varies in their levels of {Guard.List(predictors.Distinct(), 6)}."
                );
            if (separated > 0)
                yield return new RowLoss(separated, "as perfectly predicted").Note(
                    $"{separated:N0} of {rowCount:N0} rows were dropped as perfectly predicted by {Guard.List(separators.Distinct(), 6)} (separation)."
                );
            if (singletons > 0)
                yield return new RowLoss(singletons, "as singletons").Note(
                    $"{singletons:N0} of {rowCount:N0} rows were dropped as singletons, each alone in a level of an absorbed effect."
                );
        }
    }

    private DropCause Cause => new([.. culprits], blamesWeights);

    public void DropMissing(string name, Column column)
    {
        if (!column.IsComplete)
            Drop(name, column.IsMissing);
    }

    /// <summary>Drops zero and missing weights. A negative one is an error, unless its row is already out.</summary>
    public void DropUnweighted(Column weights)
    {
        double[] values = weights.AsNumbers(Rows);
        foreach (int row in Enumerable.Range(0, rowCount).Where(row => values[row] < 0 && dropped?[row] != true))
            throw Guard.Invalid(
                $"The weight column {ColumnName.Of(weights.Name)} is {values[row]} in row {weights.RowNumber(row)}. Weights cannot be negative; correct it, or drop such rows with {new SuggestedFilter($"{new Variable(weights.Name).Code} >= 0")}."
            );
        blamesWeights = Drop(weights.Name, row => !(values[row] > 0) && dropped?[row] != true);
    }

    /// <summary>Drops each row that is alone in a level of some effect, and then those that this leaves alone.</summary>
    /// <param name="effects">The effects, on the rows kept so far.</param>
    public void DropSingletons(Partition[] effects)
    {
        int[] rows = Rows ?? Vectors.Indices(rowCount);
        int[][] sizes = [.. effects.Select(effect => effect.Sizes.ToArray())];
        var alone = new Queue<int>(
            Enumerable.Range(0, rows.Length).Where(at => effects.Any(effect => effect.Sizes[effect.Codes[at]] == 1))
        );
        while (alone.TryDequeue(out int at))
        {
            if ((dropped ??= new bool[rowCount])[rows[at]])
                continue;
            (dropped[rows[at]], singletons) = (true, singletons + 1);
            foreach ((Partition effect, int[] left) in effects.Zip(sizes))
            {
                if (--left[effect.Codes[at]] == 1)
                    alone.Enqueue(Array.Find(effect.Members[effect.Codes[at]], other => !dropped[rows[other]]));
            }
        }
    }

    /// <summary>Drops rows, all still in use, whose outcome some effects or dummies predict perfectly.</summary>
    public void DropPredicted(IEnumerable<int> rows, string[] names)
    {
        predictors.AddRange(names);
        foreach (int row in rows)
            ((dropped ??= new bool[rowCount])[row], predicted) = (true, predicted + 1);
    }

    /// <summary>Drops rows, all still in use, whose outcome some regressors predict perfectly.</summary>
    public void DropSeparated(IEnumerable<int> rows, string[] names)
    {
        separators.AddRange(names);
        foreach (int row in rows)
            ((dropped ??= new bool[rowCount])[row], separated) = (true, separated + 1);
    }

    /// <summary>Refuses a mask that keeps nothing.</summary>
    /// <param name="hints">Warnings that may explain it.</param>
    public void RequireRows(IEnumerable<InferenceWarning> hints)
    {
        if (rowCount == 0)
            throw Guard.Invalid($"The data have no rows. Check the file or the rows selected.");
        if (dropped is null || dropped.Contains(false))
            return;
        if (predicted + separated > 0)
            throw Guard.Invalid(
                $"No row is left. {InferenceWarning.Joined(Reasons)} That is separation: use effects within which the outcome varies."
            );
        throw singletons > 0
            ? Guard.Invalid($"No row is left. {InferenceWarning.Joined(Reasons)} Absorb an effect whose levels have several rows.")
            : Guard.Invalid(
                $"No row is left: each of the {rowCount:N0} has {Cause}. {InferenceWarning.Joined(hints, "Check those columns.")}"
            );
    }

    private bool Drop(string name, Func<int, bool> test)
    {
        int[] rows = [.. Enumerable.Range(0, rowCount).Where(test)];
        if (rows.Length > 0 && !culprits.Contains(name))
            culprits.Add(name);
        foreach (int row in rows)
            (dropped ??= new bool[rowCount])[row] = true;
        return rows.Length > 0;
    }
}
