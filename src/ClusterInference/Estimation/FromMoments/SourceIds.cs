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

        // A single-precision 0.1 is the same id as another source's 0.1, unless that source holds the widened value itself.
        double[] Ids(Column own, Column other)
        {
            HashSet<double> others = own.Precision == other.Precision ? [] : [.. other.AsNumbers()];
            return [.. own.AsNumbers().Zip(own.AsWritten(), (stored, written) => others.Contains(stored) ? stored : written)];
        }

        (double[] ours, double[] theirs) = (Ids(first, second), Ids(second, first));
        RefuseWidened(first.Name, ours, theirs);
        RefuseWidened(first.Name, theirs, ours);
        return new Column(first.Name, first.Kind, [.. ours, .. theirs], null);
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

    /// <summary>The single-precision id 0.1 is 0.10000000149 once cast to a double, but 0.1 after a trip through a text file.</summary>
    private static void RefuseWidened(string name, double[] widened, double[] printed)
    {
        HashSet<double> others = [.. printed.Except(widened)];
        foreach (double id in widened.Where(id => (float)id == id && !double.IsInteger(id)))
        {
            double asPrinted = Precision.Single.AsWritten(id);
            if (others.Contains(asPrinted))
                throw Guard.Invalid(
                    $"An id of '{Guard.Shorten(name)}' is {id} in one source and {asPrinted} in the other, as happens to a number in single precision, so they would not match. Use whole numbers or text as ids."
                );
        }
    }
}
