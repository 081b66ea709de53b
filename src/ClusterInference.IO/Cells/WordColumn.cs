using ClusterInference.Data;
using ClusterInference.Guards;

namespace ClusterInference.IO.Cells;

/// <summary>Reads a column that is not plain numbers: ids, truth values, dates, categories, or numbers gone wrong.</summary>
internal static class WordColumn
{
    /// <summary>Numbers that must stay as written, such as 01001.</summary>
    public static Column Ids(CellColumn cells, NumberScan numbers) =>
        new(cells.Name, ColumnKind.Text, null, cells.ToText(text => numbers.Missing.IsDeclared(text) || MissingCodes.AmongNumbers(text)))
        {
            NumberFault = numbers.IsWhole
                ? null
                : Wording.Of(
                    $"{cells.Describe(numbers.IdRow)}, which reads as an id, among numbers with decimals or separators. Rewrite it without leading zeros or with an exponent, or list the column in {FileSetting.TextColumns} if it holds codes."
                ),
        };

    /// <summary>A column in which some cell fails as a number.</summary>
    public static Column Read(CellColumn cells, NumberScan rules, DateOrder? dateOrder)
    {
        MissingCodes missing = rules.Missing;
        bool keepNA = !missing.IsDeclared("NA") && IsNACategory(cells, missing);
        string?[] texts = cells.ToText(text => missing.IsDeclared(text) || (MissingCodes.AmongWords(text) && !(keepNA && text == "NA")));
        if (Array.TrueForAll(texts, text => text is null || Truth(text) is not null))
            return new Column(cells.Name, ColumnKind.Number, Array.ConvertAll(texts, text => Truth(text) ?? double.NaN), null);
        if (DateColumn.Read(cells, texts, dateOrder) is { } dates)
            return dates;

        int errorRow = Array.FindIndex(texts, IsSpreadsheetError);
        Wording? fault =
            errorRow >= 0
                ? Wording.Of(
                    $"{cells.Describe(errorRow)}, which is a spreadsheet error. Correct the formula, or add the value to {FileSetting.MissingValues}."
                )
            : StrayWords.LookLikeNumbers(texts) ? NotANumber(cells, rules)
            : null;
        return new Column(cells.Name, ColumnKind.Text, null, texts) { NumberFault = fault };
    }

    private static Wording NotANumber(CellColumn cells, NumberScan rules)
    {
        NumberColumn.Read(cells, rules, out int row);
        return NumberText.IsNumber(cells.Text(row))
            ? Wording.Of(
                $"{cells.Describe(row)}, whose decimal mark or unit is not that of the other numbers. Write them all alike, and check {FileSetting.DecimalMark}."
            )
            : Wording.Of(
                $"{cells.Describe(row)}, which is not a number, though the column looks like numbers. Correct it, add it to {FileSetting.MissingValues} if it means missing, or list the column in {FileSetting.TextColumns} if it holds categories."
            );
    }

    private static double? Truth(string? text) =>
        text switch
        {
            "TRUE" or "True" or "true" => 1,
            "FALSE" or "False" or "false" => 0,
            _ => null,
        };

    /// <summary>New errors keep coming, and each language has its own, but they share the form of #SPILL! and #NAME?.</summary>
    private static bool IsSpreadsheetError(string? text) =>
        text is "#DIV/0!" or "#GETTING_DATA" or ['E', 'r', 'r', ':', '5', _, _]
        || (text is ['#', _, _, _, .., '!' or '?'] && text[1..^1].All(c => char.IsUpper(c) || c is '¡' or '¿'));

    /// <summary>Whether NA is a code like its neighbours, as North America and Namibia are. Quotes decide; codes without them are refused.</summary>
    private static bool IsNACategory(CellColumn cells, MissingCodes missing)
    {
        int first = -1;
        bool anyCode = false,
            allCodes = true,
            allQuoted = true;
        for (int row = 0; row < cells.Count; row++)
        {
            ReadOnlySpan<char> text = cells.Text(row);
            if (text is "NA")
            {
                first = first < 0 ? row : first;
            }
            else if (!missing.IsDeclared(text) && !MissingCodes.AmongWords(text))
            {
                allCodes &= text.Length <= 5 && !text.ContainsAnyExceptInRange('A', 'Z');
                anyCode |= text.Length > 1 && text is not ("TRUE" or "FALSE" or "YES" or "NO");
                allQuoted &= cells.Kind(row) == CellKind.Quoted;
            }
        }

        if (first < 0 || (allQuoted && cells.Kind(first) != CellKind.Quoted))
            return false;
        if (cells.Kind(first) == CellKind.Quoted && cells.QuotesSelectively(first))
            return true;
        return allCodes && anyCode
            ? throw Guard.Invalid(
                $"{cells.Describe(first)} among other capital-letter codes, so it could be a code or a missing value. List the column in {FileSetting.TextColumns} to keep it, or add NA to {FileSetting.MissingValues}."
            )
            : false;
    }
}
