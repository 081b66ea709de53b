namespace ClusterInference.InternalInstruments.LeaveOut;

/// <summary>
/// A symmetric n × n matrix F = F₀ − UNU′ that removes the controls. F₀ is block diagonal, U (n × Width) holds the columns that
/// clusters share, and N is Width × Width. Only F's products with vectors and its diagonal blocks are ever formed.
/// </summary>
internal interface IResidualMaker
{
    ClusterBlock[] Blocks { get; }

    /// <summary>The number of columns of U.</summary>
    int Width { get; }

    /// <summary>Fv, as a new array.</summary>
    double[] Apply(double[] column);

    /// <summary>Replaces a vector over U's columns by N times it.</summary>
    void Normalize(double[] vector);
}

/// <summary>One cluster's part of a residual maker. Each matrix is stored by rows.</summary>
/// <param name="Size">Its rows.</param>
/// <param name="Columns">The columns of U that it meets.</param>
/// <param name="Shared">U on those rows and columns.</param>
/// <param name="Hat">Its block of UNU′.</param>
/// <param name="Residual">Its block of F.</param>
/// <param name="Scale">How large that block's diagonal would be with no controls. Rounding is judged against it.</param>
internal sealed record ClusterBlock(int Size, int[] Columns, double[] Shared, double[] Hat, double[] Residual, double Scale = 1);
