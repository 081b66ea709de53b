using ClusterInference.Data;
using ClusterInference.IO.Cells;
using ClusterInference.Threading;

namespace ClusterInference.IO.Tables;

/// <summary>Gives each chosen column its type. One that is open to two readings becomes an error for whoever uses it.</summary>
internal sealed class ColumnTypes(ITableBody body, CellColumn[] columns, ColumnChoice choice, DataFileOptions options)
{
    private readonly NumberScan rules = new(new MissingCodes(options), options.DecimalMark);

    public Column[] Read()
    {
        CellColumn[] chosen = Array.ConvertAll(choice.Places, place => columns[place]),
            detected = Detected(chosen);
        Dictionary<CellColumn, NumberColumn?> numbers = detected.Zip(body.ReadNumbers(detected, rules)).ToDictionary();
        body.Load(Array.FindAll(chosen, cells => numbers.GetValueOrDefault(cells) is not { HoldsIds: false }));

        // The columns left out have their say on the decimal mark, so that leaving them out changes no number.
        var marks = new Lazy<DecimalMark[]>(() =>
            NumberColumn.MarksOf([
                .. numbers.Values,
                .. Detected(columns.Except(chosen)) is { Length: > 0 } others ? body.ReadNumbers(others, rules) : [],
            ])
        );
        return Work.Map(chosen.Length, at => Read(chosen[at], numbers.GetValueOrDefault(chosen[at]), marks));
    }

    private CellColumn[] Detected(IEnumerable<CellColumn> some) => [.. some.Where(cells => !choice.IsText(cells.Name))];

    private Column Read(CellColumn cells, NumberColumn? numbers, Lazy<DecimalMark[]> marks)
    {
        try
        {
            return numbers switch
            {
                { HoldsIds: false } => new Column(cells.Name, ColumnKind.Number, numbers.Resolve(marks, body.Delimiter), null),
                { HoldsIds: true } => WordColumn.Ids(cells, numbers.Scan),
                _ => choice.IsText(cells.Name) ? AsWritten(cells) : WordColumn.Read(cells, rules, options.DateOrder),
            };
        }
        catch (InvalidInputException ambiguity)
        {
            return AsWritten(cells).Unusable($"{ambiguity.Wording}");
        }
    }

    private Column AsWritten(CellColumn cells) =>
        new(cells.Name, ColumnKind.Text, null, cells.ToText(text => rules.Missing.IsDeclared(text)));
}
