namespace ClusterInference.IO;

/// <summary>How messages name each option, for callers of the library and of the command line alike.</summary>
internal static class OptionNames
{
    public const string Encoding = "Encoding (--encoding)";
    public const string Delimiter = "Delimiter (--delimiter)";
    public const string DecimalMark = "DecimalMark (--decimal)";
    public const string HeaderLine = "HeaderLine (--header-line)";
    public const string Sheet = "Sheet (--sheet)";
    public const string DateOrder = "DateOrder (--date-order)";
    public const string MissingValues = "MissingValues (--missing)";
    public const string TextColumns = "TextColumns (--text-columns)";
}
