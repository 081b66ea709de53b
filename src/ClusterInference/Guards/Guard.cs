namespace ClusterInference.Guards;

/// <summary>The one home of argument checks. Messages are formatted in the invariant culture.</summary>
/// <remarks>A <c>name</c> of type object is a <see cref="Setting"/>, a <see cref="Wording"/> or plain text.</remarks>
internal static class Guard
{
    public static InvalidInputException Invalid(FormattableString message, Exception? cause = null) => new(Wording.Of(message), cause);

    public static void InRange(int value, int least, int most, object name)
    {
        if (value < least || value > most)
            throw Invalid($"{name} is {value:N0}, which is out of range. Use a value from {least:N0} to {most:N0}.");
    }

    public static void Finite(double value, object name)
    {
        if (!double.IsFinite(value))
            throw Invalid($"{name} is {value}. Use a finite number.");
    }

    public static void Positive(double value, object name)
    {
        if (!(value > 0) || double.IsInfinity(value))
            throw Invalid($"{name} is {value}. Use a finite number above zero.");
    }

    public static void Defined<T>(T value, object name)
        where T : struct, Enum
    {
        if (!Enum.IsDefined(value))
            throw Invalid($"{name} is {value}, which names nothing. Use one of {string.Join(", ", Enum.GetNames<T>())}.");
    }

    /// <summary>A private copy of the caller's numbers, all of them finite.</summary>
    public static double[] FiniteCopy(IEnumerable<double> values, string name)
    {
        ArgumentNullException.ThrowIfNull(values, name);
        double[] copy = [.. values];
        int bad = Array.FindIndex(copy, value => !double.IsFinite(value));
        return bad < 0 ? copy : throw Invalid($"{name}[{bad}] is {copy[bad]}. Remove it or replace it with a finite number.");
    }

    /// <summary>Quotes the first few names for a message.</summary>
    public static string List(IEnumerable<string> names, int most = 12)
    {
        string[] all = [.. names];
        string shown = string.Join(", ", all.Take(most).Select(name => $"'{Shorten(name)}'"));
        return all.Length <= most ? shown : FormattableString.Invariant($"{shown} and {all.Length - most:N0} more");
    }

    /// <summary>Keeps absurdly long input from flooding a message.</summary>
    public static string Shorten(string text) => text.Length <= 80 ? text : text[..77] + "...";
}
