using System.Globalization;
using ClusterInference.Data;
using ClusterInference.Guards;

namespace ClusterInference.Estimation.FromMoments;

/// <summary>Puts together two sources' ids of the clusters or of an effect, so that the same id is one group.</summary>
internal static class SourceIds
{
    /// <summary>One column of whole numbers is text in a source where it reaches 2^53, and numbers in another.</summary>
    public static bool AreOfOneType(Column first, Column second) =>
        first.Kind == second.Kind || (IsWhole(first) && IsWide(second)) || (IsWide(first) && IsWhole(second));

    public static Column Join(Column first, Column second)
    {
        if (first.Kind == ColumnKind.Text || second.Kind == ColumnKind.Text)
            return Column.Text(first.Name, [.. Texts(first), .. Texts(second)]);
        RefuseWidened(first, second);
        RefuseWidened(second, first);
        return new Column(first.Name, first.Kind, [.. first.AsNumbers(), .. second.AsNumbers()], null);
    }

    private static bool IsWhole(Column ids) =>
        ids.Kind == ColumnKind.Number && ids.AsNumbers().All(id => double.IsInteger(id) && Math.Abs(id) < Column.FirstInexactWhole);

    private static bool IsWide(Column ids)
    {
        static bool IsPlainDigits(string id) => id == "0" || (id.TrimStart('-') is [not '0', ..] digits && digits.All(char.IsAsciiDigit));
        return ids.Kind == ColumnKind.Text
            && ids.ToText().All(id => IsPlainDigits(id!))
            && ids.AsNumbers().Any(id => Math.Abs(id) >= Column.FirstInexactWhole);
    }

    private static string?[] Texts(Column ids) =>
        ids.Kind == ColumnKind.Text
            ? ids.ToText()
            : [.. ids.AsNumbers().Select(id => (id + 0).ToString("F0", CultureInfo.InvariantCulture))];

    /// <summary>The single-precision id 0.1 is 0.10000000149 when fetched, but 0.1 after a trip through a text file.</summary>
    private static void RefuseWidened(Column fetched, Column printed)
    {
        HashSet<double> others = [.. printed.AsNumbers().Except(fetched.AsNumbers())];
        foreach (double id in fetched.AsNumbers().Where(id => (float)id == id && !double.IsInteger(id)))
        {
            double asPrinted = double.Parse(((float)id).ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
            if (others.Contains(asPrinted))
                throw Guard.Invalid(
                    $"An id of '{Guard.Shorten(fetched.Name)}' is {id} in one source and {asPrinted} in the other, as happens to a number in single precision, so they would not match. Use whole numbers or text as ids."
                );
        }
    }
}
