using System.Globalization;
using ClusterInference.Guards;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Reports.Journal;

/// <summary>Formats the estimates, and under each the kinds of inference, every kind in a bracket of its own.</summary>
internal sealed class EstimateRows
{
    private const int UsualDecimals = 3,
        MostPlainDecimals = 9;
    private const double LargestPlain = 1e12;

    private static readonly Bracket[] Brackets =
    [
        new("(", ")", "parentheses"),
        new("[", "]", "brackets"),
        new("{", "}", "braces"),
        new("⟨", "⟩", "angle brackets"),
    ];

    private readonly TableDesign design;

    public EstimateRows(TableDesign design, string[] shown)
    {
        this.design = design;
        (int Line, bool IsSet)[] kinds =
        [
            .. (
                from column in design.Columns
                from line in Enumerable.Range(0, column.Lines.Length)
                where shown.Any(name => column.Find(name, line) is not null)
                select (line, column.Lines[line].Shown == Shown.ConfidenceSet)
            )
                .Distinct()
                .Order(),
        ];
        if (kinds.Length > Brackets.Length)
            throw Guard.Invalid(
                $"The table has {kinds.Length} kinds of line under its estimates, and there are {Brackets.Length} kinds of bracket. Add the kinds of inference in the same order in every column."
            );

        // Sets choose first, and leave the parentheses to the standard errors.
        List<Bracket> free = [.. Brackets];
        var slots = new List<Slot>();
        foreach ((int line, bool isSet) in kinds.OrderBy(kind => !kind.IsSet))
        {
            Bracket bracket = (isSet ? free.Find(other => other != Brackets[0]) : null) ?? free[0];
            free.Remove(bracket);
            slots.Add(new Slot(line, isSet, bracket));
        }

        Slots = [.. slots.OrderBy(slot => (slot.Line, slot.IsSet))];
    }

    /// <summary>The kinds of line, from the top.</summary>
    public Slot[] Slots { get; }

    /// <summary>A number with thousands separators, and no sign on a zero.</summary>
    public static string Fixed(double value, int decimals)
    {
        if (!(Math.Abs(value) < LargestPlain))
            return Format.Number(value);
        string text = value.ToString("N" + decimals, CultureInfo.InvariantCulture);
        return text.AsSpan().ContainsAnyInRange('1', '9') ? text : text.TrimStart('-');
    }

    public static string PValue(double value) => value < 0.001 ? "<0.001" : Fixed(value, UsualDecimals);

    /// <summary>Three decimals, or as many as give a scale two digits, and fewer once it has five.</summary>
    public static int DecimalsFor(double scale)
    {
        int magnitude = scale > 0 && double.IsFinite(scale) ? (int)Math.Floor(Math.Log10(scale)) : 0;
        return magnitude < 0 ? Math.Max(UsualDecimals, 1 - magnitude) : Math.Max(0, UsualDecimals - magnitude);
    }

    public SheetRow[] Of(string name, string label)
    {
        TestResult?[] tests = Array.ConvertAll(design.Columns, column => column.Find(name));
        Func<double, string> number = NumberFormat([.. tests.OfType<TestResult>()]);
        List<SheetRow> rows =
        [
            new(label, [.. tests.Select(test => Cell.Figure(test is null ? "" : number(test.Estimate)))])
            {
                StarCounts = Array.ConvertAll(tests, test => design.StarLevels.Count(level => test?.PValue <= level)),
            },
        ];
        for (int line = 0; line < ModelColumn.MostLines; line++)
            rows.Add(
                new SheetRow(
                    "",
                    [
                        .. design.Columns.Select(column =>
                            column.Find(name, line) is { } test ? Under(test, column.Lines[line].Shown, line, number) : Cell.Figure("")
                        ),
                    ]
                )
            );
        return [.. rows.Where(row => !row.IsBlank)];
    }

    private static double Scale(TestResult test) =>
        test.StandardError is > 0 and var error ? error
        : test.ConfidenceSet is { IsEmpty: false, IsBounded: true } set ? (set.Upper - set.Lower) / 4
        : Math.Abs(test.Estimate);

    /// <summary>An infinite end is open, as in (−∞, 0.3]. Any bracket but the square one says which line this is, and stays.</summary>
    private static string Piece(Interval piece, Bracket bracket, Func<double, string> number)
    {
        Bracket atInfinity = bracket == Brackets[1] ? Brackets[0] : bracket;
        string lower = double.IsFinite(piece.Lower) ? bracket.Open + number(piece.Lower) : atInfinity.Open + "-∞";
        string upper = double.IsFinite(piece.Upper) ? number(piece.Upper) + bracket.Close : "∞" + atInfinity.Close;
        return $"{lower}, {upper}";
    }

    /// <summary>One format for a whole row, set by its most precise estimate.</summary>
    private Func<double, string> NumberFormat(TestResult[] tests)
    {
        double scale = tests.Select(Scale).Where(value => value > 0).DefaultIfEmpty(1).Min();
        if (design.Decimals is { } asked && scale >= 0.5 * Math.Pow(10, -asked))
            return value => Fixed(value, asked);
        int decimals = DecimalsFor(scale);
        return decimals > MostPlainDecimals ? value => Format.Number(value) : value => Fixed(value, decimals);
    }

    private Cell Under(TestResult test, Shown shown, int line, Func<double, string> number)
    {
        Bracket bracket = Array.Find(Slots, slot => (slot.Line, slot.IsSet) == (line, shown == Shown.ConfidenceSet))!.Bracket;
        string Around(string text) => bracket.Open + text + bracket.Close;
        return shown switch
        {
            Shown.StandardError => Cell.Figure(Around(number(test.StandardError!.Value))),
            Shown.PValue => Cell.Figure(Around(PValue(test.PValue))),
            Shown.TStatistic => Cell.Figure(Around(Fixed(test.Statistic, 2))),
            _ when test.ConfidenceSet.IsEmpty => Around("empty"),
            _ => Cell.Figure(string.Join(" ∪ ", test.ConfidenceSet.Intervals.Select(piece => Piece(piece, bracket, number)))),
        };
    }

    internal sealed record Bracket(string Open, string Close, string Name);

    /// <summary>A position under the estimates, with the sets there or with the single numbers.</summary>
    internal sealed record Slot(int Line, bool IsSet, Bracket Bracket);
}
