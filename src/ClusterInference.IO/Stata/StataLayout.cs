namespace ClusterInference.IO.Stata;

/// <summary>The widths in bytes, and the other details, in which the dta formats differ.</summary>
/// <param name="Release">The format's number.</param>
internal readonly record struct StataLayout(int Release)
{
    public bool IsKnown => Release is (>= 105 and <= 115) or (>= 117 and <= 119);

    /// <summary>Whether each section stands between tags.</summary>
    public bool IsTagged => Release >= 117;

    public bool IsUnicode => Release >= 118;

    /// <summary>Whether a type is a letter, and a string's type is 127 plus its length.</summary>
    public bool HasLetterTypes => Release < 111;

    /// <summary>Whether .a to .z exist. Before, only each whole type's largest value was missing.</summary>
    public bool HasMissingCodes => Release >= 113;

    /// <summary>Whether value labels are eight characters each, without a table of offsets.</summary>
    public bool HasShortLabels => Release < 108;

    /// <summary>The name of a variable or of a set of labels.</summary>
    public int Name =>
        Release switch
        {
            < 110 => 9,
            < 118 => 33,
            _ => 129,
        };

    public int Format =>
        Release switch
        {
            < 114 => 12,
            < 118 => 49,
            _ => 57,
        };

    /// <summary>The description of the data or of a variable.</summary>
    public int Description =>
        Release switch
        {
            < 108 => 32,
            < 118 => 81,
            _ => 321,
        };

    /// <summary>The length that opens a note on a variable.</summary>
    public int NoteLength => Release < 110 ? 2 : 4;
}
