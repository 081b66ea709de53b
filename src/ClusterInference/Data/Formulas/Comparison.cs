using System.Globalization;
using System.Numerics;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Data.Formulas;

/// <summary>Compares two columns as numbers, dates or text, whichever they hold, and notes a comparison that is probably a slip.</summary>
/// <param name="warnings">Receives those notes.</param>
internal sealed class Comparison(List<InferenceWarning> warnings)
{
    private static readonly string[] DateFormats = ["yyyy-MM-dd", "yyyy-MM-dd HH:mm", "yyyy-MM-dd HH:mm:ss", "yyyy-MM-ddTHH:mm:ss"];

    /// <summary>1 where the comparison holds, 0 where it does not, and NaN where either side is missing.</summary>
    public double[] Of(string symbol, (Expression Node, Column Values) left, (Expression Node, Column Values) right)
    {
        Func<double, double, double> holds = Functions.Binary(symbol)!;
        if (left.Node is Literal && right.Node is not Literal)
            return WithLiteral(symbol, right, (Literal)left.Node, (a, b) => holds(b, a));
        if (right.Node is Literal literal)
            return WithLiteral(symbol, left, literal, holds);
        if (
            left.Values.Kind == ColumnKind.Text
            && right.Values.Kind == ColumnKind.Text
            && !(IsNumeric(left.Values) && IsNumeric(right.Values))
        )
            return AsText(left.Values, right.Values.TextAt, holds);

        if (symbol is "==" or "!=" && ByLabel(left, right, holds) is { } matched)
            return matched;
        CheckDates(left, right.Node);
        CheckDates(right, left.Node);
        return AsNumbers(left, right, holds);
    }

    /// <summary>The whole number that an expression spells, in quotes or not, with every digit; null for anything else.</summary>
    public static BigInteger? Whole(Expression expression) => Whole(expression is Literal literal ? literal.Value : expression.Code);

    public static void RefuseBlank(Literal literal, Expression other)
    {
        if (string.IsNullOrWhiteSpace(literal.Value))
            throw Guard.Invalid(
                $"'{Guard.Shorten(other.Text)}' is compared with blank text, which counts as missing. Write missing({other.Code}) or !missing({other.Code})."
            );
    }

    public static InvalidInputException NotText(Literal literal, Expression other) =>
        Guard.Invalid(
            $"'{Guard.Shorten(other.Text)}' holds numbers, so it cannot be compared with the text {Guard.Shorten(literal.Code)}. Compare it with a number."
        );

    private static bool IsNumeric(Column text) => text.ToText().All(value => value is null || ToNumber(value) is not null);

    private static bool HasLabel(Column column, string label) =>
        column.HasLabels && Enumerable.Range(0, column.Length).Any(row => column.LabelAt(row) == label);

    private static double? ToNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : null;

    private static BigInteger? Whole(string? text) =>
        BigInteger.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out BigInteger whole) ? whole : null;

    /// <summary>Compares at the coarser precision. Neighbouring ids from 2^53 up are one double, so digits settle a tie.</summary>
    private static double[] AsNumbers(
        (Expression Node, Column Values) left,
        (Expression Node, Column Values) right,
        Func<double, double, double> holds
    )
    {
        static BigInteger? Digits((Expression Node, Column Values) side, int row) =>
            side.Values.Kind == ColumnKind.Text ? Whole(side.Values.TextAt(row)) : Whole(side.Node);
        (double[] a, double[] b) = (left.Values.AsNumbers(), right.Values.AsNumbers());
        Precision precision = Precisions.Coarser(left.Values.Precision, right.Values.Precision);
        double[] Rounded(Column side) =>
            side.Precision == precision ? side.AsCompared() : Array.ConvertAll(side.AsCompared(), value => precision.Round(value));
        bool isCoarse = left.Values.IsCoarse || right.Values.IsCoarse;
        double[] result = isCoarse ? Functions.Apply(Rounded(left.Values), Rounded(right.Values), holds) : Functions.Apply(a, b, holds);
        for (int row = 0; row < result.Length; row++)
        {
            // Equal stored values are equal whatever their decimals give, as when one column was computed as twice another.
            if (isCoarse && precision.Round(a[row]) == precision.Round(b[row]) && double.IsFinite(a[row]))
                result[row] = holds(0, 0);
            bool mayDiffer = a[row] == b[row] && Math.Abs(a[row]) >= Column.FirstInexactWhole;
            if (mayDiffer && (Digits(left, row), Digits(right, row)) is ({ } first, { } second))
                result[row] = holds(first.CompareTo(second), 0);
        }

        return result;
    }

    /// <summary>Text is ordered by its characters' codes, so that no culture has a say.</summary>
    private static double[] AsText(Column left, Func<int, string?> right, Func<double, double, double> holds) =>
        [
            .. Enumerable
                .Range(0, left.Length)
                .Select(row => left.TextAt(row) is { } a && right(row) is { } b ? holds(string.CompareOrdinal(a, b), 0) : double.NaN),
        ];

    public static double ToDays(Literal literal, Expression column) =>
        DateTime.TryParseExact(literal.Value, DateFormats, CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime date)
            ? (date - DateTime.UnixEpoch).TotalDays
            : throw Guard.Invalid(
                $"'{Guard.Shorten(column.Text)}' holds dates, and {Guard.Shorten(literal.Code)} is not one. Write a date as \"2005-01-31\"."
            );

    private double[] WithLiteral(string symbol, (Expression Node, Column Values) side, Literal literal, Func<double, double, double> holds)
    {
        (Expression node, Column column) = side;
        double[] WithNumber(double value) =>
            AsNumbers(side, (literal, new Column("value", ColumnKind.Number, Vectors.Filled(column.Length, value), null)), holds);
        RefuseBlank(literal, node);
        if (column.Kind == ColumnKind.Date)
            return WithNumber(ToDays(literal, node));

        // As text, "10" would come before "9".
        bool isEquality = symbol is "==" or "!=";
        if (
            ToNumber(literal.Value) is { } number
            && (column.Kind == ColumnKind.Number ? !(isEquality && HasLabel(column, literal.Value)) : !isEquality && IsNumeric(column))
        )
            return WithNumber(number);
        if (column.Kind == ColumnKind.Number && !(isEquality && column.HasLabels))
            throw NotText(literal, node);

        string?[] values = column.ToText();
        if (isEquality && !values.Contains(literal.Value))
        {
            string? alike = values
                .Distinct()
                .FirstOrDefault(value =>
                    value is not null
                    && (Names.AreAlike(value, literal.Value) || (ToNumber(value) is { } own && own == ToNumber(literal.Value)))
                );
            warnings.Add(
                InferenceWarning.Of(
                    WarningKind.MisreadTerm,
                    $"'{Guard.Shorten(node.Text)}' is never {Guard.Shorten(literal.Code)}, so that comparison picks out no row. {(alike is null ? $"Its values include {Guard.List(values.OfType<string>().Distinct().Take(4))}" : $"It does hold \"{Guard.Shorten(alike)}\"")}; text must match exactly."
                )
            );
        }

        return AsText(column, _ => literal.Value, holds);
    }

    /// <summary>Equality of labelled codes with text, or with codes that are labelled otherwise; null where the numbers serve.</summary>
    private double[]? ByLabel(
        (Expression Node, Column Values) left,
        (Expression Node, Column Values) right,
        Func<double, double, double> holds
    )
    {
        static bool MeetsLabels(Column text, Column codes) =>
            text.Kind == ColumnKind.Text && codes.HasLabels && (!IsNumeric(text) || text.ToText().Intersect(Labels(codes)).Any());
        static IEnumerable<string> Labels(Column codes) => Enumerable.Range(0, codes.Length).Select(codes.LabelAt).OfType<string>();
        if (MeetsLabels(left.Values, right.Values) || MeetsLabels(right.Values, left.Values))
        {
            string?[] texts = right.Values.ToText();
            return AsText(Column.Text("value", left.Values.ToText()), row => texts[row], holds);
        }

        if (!left.Values.HasLabels || !right.Values.HasLabels)
            return null;
        var labels = new LabelPairing(left.Values, right.Values);
        if (labels.Conflict is not null)
            warnings.Add(
                InferenceWarning.Of(
                    labels.GoesByLabel ? WarningKind.JoinedByLabel : WarningKind.MisreadTerm,
                    $"'{Guard.Shorten(left.Node.Text)}' and '{Guard.Shorten(right.Node.Text)}' were compared by their {(labels.GoesByLabel ? "labels, because their codes differ" : "codes, because they have no label in common")}: {labels.Conflict}. To compare the codes without this message, write I({left.Node.Code})."
                )
            );
        if (!labels.GoesByLabel)
            return null;
        var keys = labels.Keys();
        return
        [
            .. keys.First.Zip(keys.Second, (a, b) => double.IsNaN(a.Code) || double.IsNaN(b.Code) ? double.NaN : holds(a == b ? 0 : 1, 0)),
        ];
    }

    private void CheckDates((Expression Node, Column Values) side, Expression other)
    {
        if (side.Values.Kind == ColumnKind.Date && !other.Nodes.OfType<Variable>().Any())
            warnings.Add(
                InferenceWarning.Of(
                    WarningKind.MisreadTerm,
                    $"'{Guard.Shorten(side.Node.Text)}' holds dates, so {Guard.Shorten(other.Text)} is read as a number of days after 1 January 1970. Write a date in quotes, as \"2005-01-31\"."
                )
            );
    }
}
