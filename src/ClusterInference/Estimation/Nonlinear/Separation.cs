using System.Runtime.CompilerServices;
using ClusterInference.Data;
using ClusterInference.Estimation.Linear;

namespace ClusterInference.Estimation.Nonlinear;

/// <summary>
/// Finds rows that the model predicts perfectly. The likelihood has no maximum when some change of the index moves such rows
/// towards their own outcome and no other row at all. Newton's steps settle on that direction, so each one is tested as a proof.
/// </summary>
internal static class Separation
{
    // Along such a direction Newton moves a separated row by the family's tail step or more, of which half is asked for. The other
    // rows' moves die away geometrically.
    private const double Moved = 0.01,
        Unmoved = 1e-8,
        LeastLargestMove = 0.5;

    /// <summary>The separation that a step proves, or the index that it leads to; null if neither does.</summary>
    public static Attempt.Separated? Find(Design design, Family family, Solution system, Iterate point, Step step)
    {
        double[] outcome = design.Outcome.Values;
        Attempt.Separated? ProvedBy(Func<int, double> direction, double[] slopes)
        {
            if (Rows(outcome, family, direction) is not { } rows)
                return null;
            NamedVector[] movers = Movers(system, slopes);
            return movers.Length == 0 || LosesRankWithout(rows, design, system.Rank) ? new(rows, movers) : null;
        }

        // When every row is separated, the index itself shows it long before the steps do.
        double Fitted(int row) => point.Index[row] + step.Index[row] - (design.Offset?[row] ?? 0);
        return ProvedBy(row => step.Index[row], step.Slopes) ?? ProvedBy(Fitted, system.Coefficients);
    }

    /// <summary>The rows 0..count−1 that are not among some in increasing order.</summary>
    public static int[] Others(int[] rows, int count) => [.. Enumerable.Range(0, count).Where(row => Array.BinarySearch(rows, row) < 0)];

    /// <summary>The regressors through which a change of the coefficients tells rows apart, the strongest first.</summary>
    public static NamedVector[] Movers(Solution system, double[] slopes)
    {
        NamedVector[] columns = system.Terms.Exogenous;
        double[] reach = [.. columns.Select((column, j) => Math.Abs(slopes[j]) * (column.Values.Max() - column.Values.Min()))];
        return
        [
            .. Enumerable.Range(0, columns.Length).Where(j => reach[j] > Moved).OrderByDescending(j => reach[j]).Select(j => columns[j]),
        ];
    }

    /// <summary>Whether a threshold on one column does it: the outcomes of each side lie on one side of it, and all others on it.</summary>
    public static bool SeparatesAlone(double[] column, double[] outcome, Family family)
    {
        bool Separates(int sign)
        {
            IEnumerable<double> Values(int excludedSide) =>
                column.Where((_, row) => family.Side(outcome[row]) != excludedSide).Select(value => sign * value);
            return Values(excludedSide: 1).Max() <= Values(excludedSide: -1).Min();
        }

        return Separates(1) || Separates(-1);
    }

    /// <summary>
    /// The rows of levels whose outcomes all lie at one end, such as a firm with only zeros, and then of levels that this leaves
    /// so. They are the commonest separation, and need no iteration to find.
    /// </summary>
    /// <returns>Those rows in increasing order, and the effects that they were found in.</returns>
    public static (int[] Rows, string[] Effects) InLevels(double[] outcome, IEnumerable<Effect> effects, Family family)
    {
        int[] sides = Array.ConvertAll(outcome, family.Side);
        var isPredicted = new bool[outcome.Length];
        var culprits = new List<string>();
        for (int known = -1; known < culprits.Count; )
        {
            known = culprits.Count;
            culprits.AddRange(effects.Where(effect => MarkPredicted(effect.Levels, sides, isPredicted)).Select(effect => effect.Name));
        }

        return culprits.Count == 0
            ? ([], [])
            : ([.. Enumerable.Range(0, outcome.Length).Where(row => isPredicted[row])], [.. culprits.Distinct()]);
    }

    /// <returns>Whether any further row was marked.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool MarkPredicted(Partition levels, int[] sides, bool[] isPredicted)
    {
        // A level lies at one end when its remaining rows' sides add up to their number, or to minus that.
        (int[] codes, int[] counts, int[] sums) = (levels.Codes, new int[levels.ClusterCount], new int[levels.ClusterCount]);
        for (int row = 0; row < codes.Length; row++)
        {
            if (!isPredicted[row])
                (counts[codes[row]], sums[codes[row]]) = (counts[codes[row]] + 1, sums[codes[row]] + sides[row]);
        }

        bool[] isAtOneEnd = [.. counts.Zip(sums, (count, sum) => count > 0 && Math.Abs(sum) == count)];
        if (!isAtOneEnd.Contains(true))
            return false;
        for (int row = 0; row < codes.Length; row++)
            isPredicted[row] |= isAtOneEnd[codes[row]];
        return true;
    }

    // A row with an extreme regressor also moves while the others all but stand still. But they do move, so they keep their rank.
    private static bool LosesRankWithout(int[] rows, Design design, int rank) =>
        rows.Length == design.Count || LeastSquares.Solve(design.Take(Others(rows, design.Count))).Rank < rank;

    /// <summary>
    /// The rows that a change of the index moves, if it moves some far towards their outcome and none otherwise; else null.
    /// </summary>
    private static int[]? Rows(double[] outcome, Family family, Func<int, double> direction)
    {
        double largest = 0;
        for (int row = 0; row < outcome.Length; row++)
        {
            int side = family.Side(outcome[row]);
            double towardsOutcome = side == 0 ? -Math.Abs(direction(row)) : side * direction(row);
            if (!(towardsOutcome > -Unmoved))
                return null;
            largest = Math.Max(largest, towardsOutcome);
        }

        return largest < LeastLargestMove * family.TailStep
            ? null
            : [.. Enumerable.Range(0, outcome.Length).Where(row => Math.Abs(direction(row)) > Moved)];
    }
}
