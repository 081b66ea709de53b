namespace ClusterInference.IO.Delimited;

/// <summary>Ends an attempt to read a file as <see cref="RegularText"/>, from whichever thread meets the obstacle. No caller sees it.</summary>
internal sealed class IrregularTextException : Exception;
