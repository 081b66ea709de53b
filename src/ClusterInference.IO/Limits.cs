using ClusterInference.Guards;

namespace ClusterInference.IO;

/// <summary>The sizes past which a file is refused rather than left to exhaust memory.</summary>
internal static class Limits
{
    public const int Bytes = 2_000_000_000;

    /// <summary>As many as Stata's largest edition holds.</summary>
    public const int Columns = 120_000;

    public const int Cells = 250_000_000;

    // Tables shrink some 3 to 30 times, and deflate can reach 1,000.
    private const int MostRatio = 200;
    private const int AlwaysUnpacked = 10_000_000;

    public static long MostUnpacked(long packed) => Math.Clamp(MostRatio * packed, AlwaysUnpacked, Bytes);

    public static void CheckUnpacked(double unpacked, long packed)
    {
        if (unpacked > MostUnpacked(packed))
            throw Guard.Invalid(
                $"The file would unpack to {unpacked:N0} bytes or more, past the limit of {MostRatio} times its size or {Bytes:N0} bytes. If it is not damaged, save or unpack it as plain CSV."
            );
    }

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
