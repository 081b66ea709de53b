using ClusterInference.Data;
using ClusterInference.Data.Formulas;

namespace ClusterInference.Cli;

/// <summary>
/// What the flags do to a table between reading and fitting. A new column may use lags, which need the panel, and the panel's unit
/// and time may themselves be new columns. So those two are computed first, and declared again whenever a column is added.
/// </summary>
/// <param name="NewColumns">The columns to add, in order.</param>
/// <param name="Conditions">The filters, which come last.</param>
internal sealed record Preparation((string Name, string Expression)[] NewColumns, string[] Conditions)
{
    public (string Unit, string Time)? Panel { get; init; }

    public (string Time, TimeStep Step)? Period { get; init; }

    public Dataset Apply(Dataset data)
    {
        string?[] declared = [Panel?.Unit, Panel?.Time, Period?.Time];
        foreach (string name in declared.OfType<string>())
            data = WithEarly(data, name);
        foreach ((string name, string expression) in NewColumns)
            data = Declared(data).With(name, expression);
        return Conditions.Aggregate(Declared(data), (table, condition) => table.Where(condition));
    }

    private Dataset Declared(Dataset data)
    {
        if (Panel is var (unit, time))
            data = data.WithPanel(unit, time);
        return Period is var (column, step) ? data.WithTimeStep(column, step) : data;
    }

    /// <summary>The table with the named column, if that is a new one. The columns that it is computed from are not yet added.</summary>
    private Dataset WithEarly(Dataset data, string wanted)
    {
        string[] names = [.. data.KnownNames.Union(NewColumns.Select(column => column.Name))];
        string exact = names[Names.Require(names, wanted, "column")];
        if (data.KnownNames.Contains(exact))
            return data;

        // Whatever rests on a lag must wait for the panel.
        HashSet<string> waiting = [];
        bool Waits(Expression node) => node is Call { IsShift: true } || (node is Variable read && waiting.Contains(read.Name));
        Dataset scratch = data;
        foreach ((string name, string text) in NewColumns)
        {
            if (ComputedColumn.Parse(text, names).Nodes.Any(Waits))
            {
                waiting.Add(name);
                continue;
            }

            waiting.Remove(name);
            scratch = scratch.With(name, text);
            if (name == exact)
                return data.With(scratch[name]);
        }

        throw new InvalidInputException(
            $"'{exact}' is the panel's unit or time, so its --column cannot use lag(), lead() or diff(), which need the panel. Compute it from each row's own values."
        );
    }
}
