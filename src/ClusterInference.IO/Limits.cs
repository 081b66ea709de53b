using ClusterInference.Guards;

namespace ClusterInference.IO;

/// <summary>The sizes past which a file is refused rather than left to exhaust memory.</summary>
internal static class Limits
{
    public const int Bytes = 2_000_000_000;

    /// <summary>As many as Stata's largest edition holds.</summary>
    public const int Columns = 120_000;

    public const int Cells = 250_000_000;

    public static void CheckBytes(long count)
    {
        if (count > Bytes)
            throw Guard.Invalid(
                $"The data take more than {Bytes:N0} bytes, which is the limit. Save only the columns and rows that the analysis needs."
            );
    }

    public static void CheckTable(long columns, double cells)
    {
        if (columns > Columns || cells > Cells)
            throw Guard.Invalid(
                $"The table is past the limit of {Columns:N0} columns or {Cells:N0} cells. Save only the columns and rows that the analysis needs."
            );
    }
}
