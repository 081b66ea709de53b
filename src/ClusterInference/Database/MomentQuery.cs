using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Estimation;
using ClusterInference.Estimation.FromMoments;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using static ClusterInference.Database.MomentSql;

namespace ClusterInference.Database;

/// <summary>The second pass over a table, which fetches its moments.</summary>
internal sealed class MomentQuery
{
    // Below PostgreSQL's limit of 1,664 entries in a SELECT.
    private const int MostOutputs = 1_600;

    // A variable whose variation within a group is below this share of its distance from the centre, both squared, has lost five digits.
    // With only a few spare rows that happens by chance, so there the long third pass waits until seven are lost.
    private const double LeastWithin = 1e-5,
        LeastWithinFewRows = 1e-7;
    private const int FewestSpareRows = 5;

    // Two sums of the same 2³¹ numbers can differ by about half this share of their size, through rounding alone.
    private const double SameMean = 1e-6;

    private readonly Session session;
    private readonly FittedRows rows;
    private readonly MomentModel model;
    private readonly MomentSql plain;
    private readonly bool byLevel;

    /// <param name="session">The connection.</param>
    /// <param name="rows">The first pass.</param>
    /// <param name="byLevel">Whether each absorbed level is fetched apart, so that other sources can add to it.</param>
    public MomentQuery(Session session, FittedRows rows, bool byLevel)
    {
        var levels = new SqlLevels(session, rows);
        model = new MomentModel(rows.Text, rows.Formula, new TermExpansion(rows.Formula, levels), rows.WeightName);
        (this.session, this.rows, this.byLevel) = (session, rows, byLevel && model.Absorbs);

        string[] keys = [rows.Cluster.Key, .. EffectKeys.Except([rows.Cluster.Key])];
        (string, double)[] variables =
        [
            .. model.Variables.Select((column, j) => (j == 0 ? rows.Response : levels.Sql(column), rows.Centre(column))),
        ];
        plain = new MomentSql($"{session.Source} WHERE {rows.Where}", keys, this.byLevel ? keys.Length : 1, rows.Weight, variables);
    }

    private SqlValue[] EffectFactors => [.. rows.Formula.Effects.SelectMany(effect => effect).Select(rows.Translator.Translate)];

    private string[] EffectKeys => [.. EffectFactors.Select(factor => factor.Key).Distinct()];

    private int Width => model.Variables.Length;

    public Moments Fetch(IProgress<InferenceProgress>? progress)
    {
        CheckLevels();
        progress?.Report(new InferenceProgress("Summing the moments", 0.3));
        (Column[] keys, MomentCell[] cells) = Run(plain);
        if (cells.Any(HasLostDigits))
        {
            progress?.Report(new InferenceProgress("Summing them again about each group's means", 0.6));
            (keys, cells) = Run(plain with { CentresEachCell = true });
        }

        if (Enumerable.Range(0, cells.Length).Where(keys[0].IsMissing).Sum(at => cells[at].Count) is > 0 and long unclustered)
            throw Guard.Invalid(
                $"The cluster column {ColumnName.Of(rows.ClusterName)} is missing in {unclustered:N0} of the rows in use. Fill in those values, or leave those rows out in a query."
            );
        Column[] levels = byLevel ? [.. EffectKeys.Select(key => keys[Array.IndexOf(plain.Keys, key)].Named(model.EffectName))] : [];
        if (!levels.All(column => column.IsComplete))
            throw Guard.Invalid(
                $"'{model.EffectName}' has a level of nothing but blanks, which counts as missing. Make it NULL in a query."
            );
        progress?.Report(new InferenceProgress("Summing the moments", 1));
        return new Moments(model, keys[0].Named(rows.ClusterName), levels, cells)
        {
            DroppedRows = rows.Dropped,
            DropCause = rows.DropCause,
            Warnings = [.. rows.Warnings],
            IdleComparisons = [.. rows.IdleComparisons],
        };
    }

    private static bool HasLostDigits(MomentCell cell)
    {
        double least = cell.Count - cell.Levels >= FewestSpareRows ? LeastWithin : LeastWithinFewRows;
        return cell.Magnitudes.Where((magnitude, j) => cell.Within[j][j] < least * magnitude).Any();
    }

    /// <summary>Refuses an effect that crosses the clusters, or has too many levels to fetch, before the long pass.</summary>
    private void CheckLevels()
    {
        if (plain.Keys.Length == 1)
            return;
        string[] names = [.. plain.Keys.Select((_, at) => SqlText.Numbered("k", at))];
        string keys = SqlText.List(names),
            level = SqlText.List(EffectKeys.Select(key => names[Array.IndexOf(plain.Keys, key)]));
        string cells =
            $"SELECT {keys} FROM (SELECT {SqlText.List(plain.Keys.Zip(names, (key, name) => $"{key} AS {name}"))} FROM {plain.From}) AS used GROUP BY {keys}";
        object?[] counts = session.Row(
            $"SELECT COUNT(*), MAX(n) FROM (SELECT COUNT(k0) AS n FROM ({cells}) AS cells GROUP BY {level}) AS levels"
        );
        if (Session.Count(counts[1]) > 1)
            throw model.NotNested(rows.ClusterName);
        if (byLevel)
            MomentModel.CheckSize(Session.Count(counts[0]), Width);
    }

    /// <summary>A wide model takes several queries, each for some of the cross-products.</summary>
    private (Column[] Keys, MomentCell[] Cells) Run(MomentSql query)
    {
        (int A, int B, bool IsZero)[] pairs =
        [
            .. from a in Enumerable.Range(0, Width)
            from b in Enumerable.Range(0, a + 1)
            select (a, b, model.Variables[a].Excludes(model.Variables[b])),
        ];
        int firstPair = query.KeysKept + Totals + Figures * Width;
        var cells = new OrderedDictionary<object?[], MomentCell>(KeyComparer.Instance);
        foreach ((int batch, (int A, int B, bool IsZero)[] some) in pairs.Chunk(MostOutputs - firstPair).Index())
        {
            string sql = query.For(some);
            long counted = 0;
            bool idsCollide = false;
            session.ForEach(sql, row =>
            {
                object?[] key = row[..query.KeysKept];
                double[] figures = Array.ConvertAll(row[query.KeysKept..], Session.Number);
                idsCollide |= batch == 0 && !cells.TryAdd(key, ToCell(figures));
                if (cells.GetValueOrDefault(key) is not { } cell || cell.Count != figures[0])
                    return;
                counted += cell.Count;
                foreach (((int a, int b, _), double product) in some.Zip(figures[(firstPair - query.KeysKept)..]))
                    cell.Within[a][b] = cell.Within[b][a] = cell.Magnitudes[a] == 0 || cell.Magnitudes[b] == 0 ? 0 : product;
            });
            if (idsCollide)
                throw Guard.Invalid(
                    $"Some ids of '{rows.ClusterName}' or of the effect differ in the database but not once fetched, as times in nanoseconds do. Cast them to text in a query."
                );
            if (counted != rows.Count)
                throw Session.Changed(sql);
        }

        RefuseOverflow(cells.Values);
        if (!HaveTheFirstPassMeans(cells.Values))
            throw Session.Changed(query.For([]));
        return (
            [.. Enumerable.Range(0, query.KeysKept).Select(at => Ids(query.Keys[at], [.. cells.Keys.Select(key => key[at])]))],
            [.. cells.Values]
        );
    }

    /// <summary>An engine without a type for dates returns them as days.</summary>
    private Column Ids(string key, object?[] values)
    {
        Column ids = SqlColumns.ToColumn("key", values);
        bool areDates = EffectFactors.Append(rows.Cluster).Any(factor => factor.Key == key && factor.Kind == ColumnKind.Date);
        return areDates && ids.Kind == ColumnKind.Number ? new Column(ids.Name, ColumnKind.Date, ids.AsNumbers(), null) : ids;
    }

    /// <summary>A variable that never varies within a level gets exact zeros there, where subtraction would leave noise.</summary>
    private MomentCell ToCell(double[] figures)
    {
        (double count, double weight, double levels, double singletons) = (figures[0], figures[1], figures[2], figures[3]);
        double Of(int j, Figure figure) => figures[Totals + Figures * j + (int)figure];
        bool IsConstant(int j) => Of(j, Figure.Least) == Of(j, Figure.Most);
        double Mean(int j) => IsConstant(j) ? Of(j, Figure.Least) : plain.Variables[j].Centre + Of(j, Figure.Offset) / weight;
        double Between(int j) =>
            IsConstant(j) || levels == 1 ? 0 : Of(j, Figure.OffsetSquared) - Of(j, Figure.Offset) * Of(j, Figure.Offset) / weight;
        int[] all = Vectors.Indices(Width);
        double[] magnitudes = Array.ConvertAll(all, j => Of(j, Figure.Range) == 0 ? 0 : Of(j, Figure.Magnitude));
        return new MomentCell((long)count, weight, Array.ConvertAll(all, Mean), Array.ConvertAll(all, _ => new double[Width]), magnitudes)
        {
            Levels = (long)levels,
            Singletons = (long)singletons,
            Between = Array.ConvertAll(all, Between),
        };
    }

    /// <summary>
    /// A random sample has as many rows in each pass, but not the same ones. What the first found of their gaps and levels would then
    /// not hold, and a missing value would count as the mean.
    /// </summary>
    private bool HaveTheFirstPassMeans(IReadOnlyCollection<MomentCell> cells)
    {
        double weight = cells.Sum(cell => cell.Weight);
        bool HasItsMean(int j)
        {
            double centre = plain.Variables[j].Centre,
                gap = cells.Sum(cell => cell.Weight / weight * (cell.Means[j] - centre)),
                spread = Math.Sqrt(cells.Sum(cell => (cell.Magnitudes[j] + Math.Abs(cell.Between[j])) / weight)),
                size = spread + cells.Max(cell => Math.Abs(cell.Means[j]));
            return Math.Abs(gap) <= SameMean * size + Negligible;
        }

        return Enumerable.Range(0, Width).All(j => model.Variables[j].HasDummy || HasItsMean(j));
    }

    private void RefuseOverflow(IEnumerable<MomentCell> cells)
    {
        foreach ((int j, TermColumn column) in model.Variables.Index())
        {
            if (!cells.All(cell => double.IsFinite(cell.Means[j] + cell.Magnitudes[j] + cell.Between[j])))
                throw Guard.Invalid(
                    $"'{Guard.Shorten(column.Name)}' is too large to compute with: its sum of squares overflows. Rescale it."
                );
        }
    }

    private sealed class KeyComparer : IEqualityComparer<object?[]>
    {
        public static KeyComparer Instance { get; } = new();

        public bool Equals(object?[]? x, object?[]? y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(object?[] key) => key.Aggregate(0, HashCode.Combine);
    }
}
