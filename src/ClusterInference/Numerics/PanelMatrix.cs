using System.Runtime.CompilerServices;

namespace ClusterInference.Numerics;

/// <summary>
/// A lower triangle, and optionally some full rows below it, stored in panels of 24 rows with each panel's columns one after
/// another. That is the layout a matrix-product kernel wants, so the Cholesky factorisation never repacks anything.
/// </summary>
internal sealed unsafe class PanelMatrix : IDisposable
{
    public const int Height = 24;

    private readonly AlignedBuffer buffer;

    public PanelMatrix(int size, int extraRows = 0)
    {
        (Size, SquarePanels) = (size, (size + Height - 1) / Height);
        Panels = SquarePanels + (extraRows + Height - 1) / Height;
        buffer = new AlignedBuffer(Offset(Panels));
    }

    public int Size { get; }

    /// <summary>The panels of the triangle, whose size is padded to a multiple of the height.</summary>
    public int SquarePanels { get; }

    public int Panels { get; }

    /// <summary>The row number of the first full row.</summary>
    public int FirstExtraRow => SquarePanels * Height;

    public ref double this[int row, int column] => ref Panel(row / Height)[column * Height + row % Height];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* Panel(int panel) => buffer.Start + Offset(panel);

    /// <summary>The columns that a panel holds.</summary>
    public int Width(int panel) => Math.Min(panel + 1, SquarePanels) * Height;

    public void Dispose() => buffer.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long Offset(int panel)
    {
        long square = Math.Min(panel, SquarePanels);
        return (square * (square + 1) / 2 + (panel - square) * SquarePanels) * Height * Height;
    }
}
