using ClusterInference.Guards;

namespace ClusterInference.IO;

/// <summary>The members of <see cref="DataFileOptions"/>, as messages mention them.</summary>
internal static class FileSetting
{
    public static readonly Setting Encoding = Setting.Of(nameof(DataFileOptions.Encoding));
    public static readonly Setting Delimiter = Setting.Of(nameof(DataFileOptions.Delimiter));
    public static readonly Setting DecimalMark = Setting.Of(nameof(DataFileOptions.DecimalMark));
    public static readonly Setting HeaderLine = Setting.Of(nameof(DataFileOptions.HeaderLine));
    public static readonly Setting Sheet = Setting.Of(nameof(DataFileOptions.Sheet));
    public static readonly Setting DateOrder = Setting.Of(nameof(DataFileOptions.DateOrder));
    public static readonly Setting MissingValues = Setting.Of(nameof(DataFileOptions.MissingValues));
    public static readonly Setting TextColumns = Setting.Of(nameof(DataFileOptions.TextColumns));
    public static readonly Setting KeepBlankIds = Setting.Of(nameof(DataFileOptions.KeepBlankIds));
}
