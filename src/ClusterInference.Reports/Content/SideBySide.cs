using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Reports.Content;

/// <summary>
/// Several coefficient tables in the journals' layout: under each estimate, its standard error and its p-value. A calibrated test
/// shows its confidence set instead, since a reader who doubled its standard error would get too narrow an interval.
/// </summary>
internal static class SideBySide
{
    public static Section Of((string Name, Description Result)[] columns, string[] facts)
    {
        Description[] results = [.. columns.Select(column => column.Result)];
        Dictionary<string, TestResult>[] tests = [.. results.Select(result => result.Coefficients.ToDictionary(test => test.Coefficient))];
        List<Cell[]> rows = [];
        foreach (string name in results.SelectMany(result => result.Coefficients).Select(test => test.Coefficient).Distinct())
        {
            Cell[] Row(string heading, Func<TestResult, Cell> figure) =>
                [heading, .. tests.Select(model => model.TryGetValue(name, out TestResult? test) ? figure(test) : Cell.Figure(""))];
            rows.Add(Row(name, test => Cell.Number(test.Estimate)));
            rows.Add(Row("", test => test.IsPlain ? Cell.Figure($"({Format.Number(test.StandardError)})") : Cell.Set(test.ConfidenceSet)));
            rows.Add(Row("", test => Cell.Figure($"[{Format.PValue(test.PValue)}]")));
        }

        int footer = rows.Count;
        rows.Add(["Standard errors", .. results.Select(result => (Cell)result.CoefficientsMethod)]);
        if (results.Any(result => Format.ClusterRange(result.Coefficients).Length > 0))
            rows.Add(["Clusters", .. results.Select(result => Cell.Figure(Format.ClusterRange(result.Coefficients)))]);
        rows.Add(["Observations", .. results.Select(result => Cell.Count(result.Sample?.Used))]);
        string key = "Standard errors are in parentheses and p-values in brackets.";
        if (results.Any(result => !result.Coefficients[0].IsPlain))
            key += " Learned clusters show a confidence set in place of the standard error.";
        var table = new Table(["Coefficient", .. columns.Select(column => (Cell)column.Name)], rows) { FooterStart = footer };
        return new Section([], table, [key, .. facts]);
    }
}
