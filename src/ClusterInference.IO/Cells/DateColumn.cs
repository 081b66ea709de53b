using ClusterInference.Data;
using ClusterInference.Guards;

namespace ClusterInference.IO.Cells;

/// <summary>Reads a column of dates in the one order of day, month and year that fits them all.</summary>
internal static class DateColumn
{
    /// <summary>Null unless at least half of the values are dates. If some are not, the column is text with a fault.</summary>
    public static Column? Read(CellColumn cells, string?[] texts, DateOrder? declared)
    {
        var dates = new Dictionary<string, DateText>(StringComparer.Ordinal);
        long balance = 0;
        foreach ((string text, int count) in texts.OfType<string>().Where(text => !MissingCodes.AmongNumbers(text)).CountBy(text => text))
        {
            if (DateText.Split(text) is { } date)
                dates[text] = date;
            balance += dates.ContainsKey(text) ? count : -count;
        }

        if (dates.Count == 0 || balance < 0)
            return null;
        DateOrder[] orders = declared is { } only ? [only] : Enum.GetValues<DateOrder>();
        int[] fits = [.. orders.Select(order => dates.Values.Count(date => !double.IsNaN(date.Days(PartsIn(order)))))];
        DateOrder[] best = [.. orders.Where((_, index) => fits[index] == fits.Max())];
        double[] Days(DateOrder order) =>
            Array.ConvertAll(texts, text =>
                text is not null && dates.TryGetValue(text, out DateText? date) ? date.Days(PartsIn(order)) : double.NaN
            );

        double[] days = Days(best[0]);
        for (int row = 0; row < days.Length; row++)
        {
            if (double.IsNaN(days[row]) && texts[row] is { } text && !MissingCodes.AmongNumbers(text))
            {
                return new Column(cells.Name, ColumnKind.Text, null, texts)
                {
                    NumberFault = Wording.Of(
                        $"{cells.Describe(row)}, which is not a date like the others. Correct it, check {FileSetting.DateOrder}, add it to {FileSetting.MissingValues}, or list the column in {FileSetting.TextColumns} if it holds categories."
                    ),
                };
            }
        }

        foreach (double[] other in best.Skip(1).Select(Days))
        {
            int row = days.AsSpan().CommonPrefixLength(other, EqualityComparer<double>.Default);
            if (row < days.Length)
                throw Guard.Invalid(
                    $"{cells.Describe(row)}, which is ambiguous: it could be {Periods.Print(days[row])} or {Periods.Print(other[row])}, and no date in the column shows which. Set {FileSetting.DateOrder}, or list the column in {FileSetting.TextColumns} if these are not dates."
                );
        }

        return new Column(cells.Name, ColumnKind.Date, days, null);
    }

    private static DateText.PartOrder PartsIn(DateOrder order) =>
        order switch
        {
            DateOrder.DayMonthYear => DateText.PartOrder.DayMonthYear,
            DateOrder.MonthDayYear => DateText.PartOrder.MonthDayYear,
            _ => DateText.PartOrder.YearMonthDay,
        };
}
