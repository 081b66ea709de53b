using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Guards;
using ClusterInference.Numerics;

namespace ClusterInference.Estimation.FromMoments;

/// <summary>Reads sums that the caller computed, in the layout that <see cref="Moments.FromTable"/> describes.</summary>
internal sealed class MomentTable : IFactorLevels
{
    private const string Count = "count",
        Weight = "weight",
        Sum = "sum_",
        Center = "center_";

    private readonly Dataset table;
    private readonly Sample sample;
    private readonly HashSet<string> present,
        used = [];

    private MomentTable(Dataset table) => (this.table, sample, present) = (table, new Sample(table, null), [.. table.ColumnNames]);

    public static Moments Read(Dataset table, string text, string cluster) => new MomentTable(table).Read(text, cluster);

    public Partition? Levels(Expression factor) =>
        Evaluator.AsksForCategories(factor)
            ? throw Guard.Invalid(
                $"A table of sums cannot say which levels '{Guard.Shorten(factor.Text)}' has. Make each dummy a variable of its own, or absorb it after '|' if each level lies in one cluster."
            )
            : null;

    public double? NumberOf(Expression factor, Partition levels, int level) => null;

    public void CheckSize(double columns, string term) => MomentModel.CheckSize(table.RowCount, columns + 1);

    public InvalidInputException Refusal(FormattableString cause) => Guard.Invalid(cause);

    private Moments Read(string text, string cluster)
    {
        IEnumerable<string> summed = present
            .Where(name => name.StartsWith(Sum, StringComparison.Ordinal))
            .Select(name => name[Sum.Length..]);
        Formula formula = FormulaParser.Parse(text, [.. summed.Where(name => present.Contains($"{Sum}{name}_{name}"))]);
        MomentModel.CheckFormula(formula);
        if (formula.Offsets.Length > 0)
            throw Guard.Invalid($"A table of sums has no place for an offset. Take it off the outcome before summing.");
        if (table.RowCount == 0)
            throw Guard.Invalid($"The table of sums has no rows. Check what computed it.");
        var model = new MomentModel(text, formula, new TermExpansion(formula, this), present.Contains(Weight) ? Weight : null)
        {
            IsOfOwnSums = true,
        };

        Column clusters = Keys(cluster, "cluster");
        Column[] levels = [.. formula.Effects.SelectMany(effect => effect).Select(factor => Keys(IdsOf(factor), "effect"))];
        long dropped = present.Contains("dropped") ? (long)Counts("dropped", 0).Sum() : 0;
        string[] names = [.. model.Variables.Select(column => column.Name)];
        RefuseMisnamed(names, [.. present.Except(levels.Append(clusters).Select(column => column.Name))]);
        return new Moments(model, clusters, levels, Cells(names)) { DroppedRows = dropped };
    }

    /// <summary>Without its weight or a centre, a table still gives a fit, but a wrong one.</summary>
    private void RefuseMisnamed(string[] variables, string[] columns)
    {
        void Refuse(string wanted, params string[] slips)
        {
            if (!present.Contains(wanted) && columns.FirstOrDefault(column => slips.Any(slip => Names.AreAlike(column, slip))) is { } slip)
                throw Guard.Invalid(
                    $"The table of sums has '{Guard.Shorten(slip)}' but no '{Guard.Shorten(wanted)}', and only that name is read. Rename the column, or remove it if it is something else."
                );
        }

        // A sum with its square is a variable's, whatever that is called.
        IEnumerable<string> weights = ["w", "wt", "wgt", Weight, "weights"];
        Refuse(
            Weight,
            [
                .. weights,
                .. weights.Select(name => "total_" + name),
                .. weights.Where(name => !present.Contains($"{Sum}{name}_{name}")).Select(name => Sum + name),
            ]
        );
        string[] centres = ["center", "centre", "centers", "centres", "c", "mean", "avg"];
        foreach (string name in variables)
            Refuse(Center + name, [.. centres.SelectMany(word => new[] { $"{word}_{name}", $"{name}_{word}" })]);
    }

    /// <summary>About their own means, the cross-products are Σ w(x − c)(y − d) less Σ w(x − c) · Σ w(y − d) / Σ w.</summary>
    private MomentCell[] Cells(string[] names)
    {
        double[] counts = Counts(Count, 1),
            weights = present.Contains(Weight) ? Numbers(Weight) : counts;
        if (Array.FindIndex(weights, weight => weight <= 0) is >= 0 and int empty)
            throw Guard.Invalid(
                $"'{Weight}' is {weights[empty]} in row {table.RowNumber(empty)}. Sum only the rows that have a positive weight."
            );
        double[][] sums = Array.ConvertAll(names, name => Numbers(Sum + name)),
            centres = Array.ConvertAll(names, name => present.Contains(Center + name) ? Numbers(Center + name) : new double[counts.Length]);
        double[] Product(string a, string b) =>
            Numbers(present.Contains($"{Sum}{a}_{b}") || !present.Contains($"{Sum}{b}_{a}") ? $"{Sum}{a}_{b}" : $"{Sum}{b}_{a}");
        double[][][] lower = [.. names.Select((a, j) => Array.ConvertAll(names[..(j + 1)], b => Product(b, a)))];

        MomentCell Cell(int row)
        {
            double[][] raw = Vectors.Symmetric(Array.ConvertAll(lower, products => Array.ConvertAll(products, column => column[row])));
            double[] own = Array.ConvertAll(sums, column => column[row]);
            double[] means = [.. own.Select((sum, j) => centres[j][row] + sum / weights[row])];
            double[][] within = [.. raw.Select((products, j) => Vectors.Less(products, [own], [own[j] / weights[row]]))];
            return new MomentCell((long)counts[row], weights[row], means, within, [.. raw.Select((products, j) => products[j])]);
        }

        return [.. Enumerable.Range(0, counts.Length).Select(Cell)];
    }

    /// <summary>An effect is categories with or without C().</summary>
    private string IdsOf(Expression factor) =>
        !present.Contains(factor.Text) && Evaluator.CategoriesIn(factor) is { } call ? call.Arguments[0].Text : factor.Text;

    private Column Keys(string name, string role)
    {
        FormattableString remedy =
            $"Give it an id. If it has one such as NA that was read as missing, set {Setting.Of("MissingValues")} when reading the file";
        RefuseGaps(name, role, remedy);
        sample.Categories(name, role);
        return table[name];
    }

    /// <summary>The usual remedy of dropping the row would lose many observations, uncounted.</summary>
    private void RefuseGaps(string name, string role, FormattableString remedy)
    {
        Column column = table[name];
        if (!column.IsComplete && Array.FindIndex(Vectors.Indices(table.RowCount), column.IsMissing) is >= 0 and int row)
            throw Guard.Invalid(
                $"The {role} column {ColumnName.Of(column.Name)} is missing in row {table.RowNumber(row)} of the table of sums, which stands for a whole group of observations. {remedy}."
            );
    }

    private double[] Counts(string name, int least)
    {
        double[] counts = Numbers(name);
        return Array.FindIndex(counts, count => !double.IsInteger(count) || count < least || count > int.MaxValue) is >= 0 and int row
            ? throw Guard.Invalid(
                $"'{name}' is {counts[row]} in row {table.RowNumber(row)}. It counts rows, so give a whole number from {least} to {int.MaxValue:N0}."
            )
            : counts;
    }

    /// <summary>Names must match exactly here, since sum_a_b is not sum_ab.</summary>
    private double[] Numbers(string name)
    {
        if (!present.Contains(name))
            throw Guard.Invalid(
                $"The table of sums has no column {ColumnName.Of(name)}. It needs '{Count}', and 'sum_x', 'sum_x_x' and 'sum_x_y' for all variables x and y of the formula."
            );
        RefuseGaps(name, "sum", $"Leave out the incomplete observations before summing");
        return used.Add(name)
            ? sample.Numbers(name, "sum")
            : throw Guard.Invalid(
                $"'{Guard.Shorten(name)}' could be two different sums, because of the underscores in the variables' names. Rename one of those variables."
            );
    }
}
