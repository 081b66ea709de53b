using ClusterInference.Guards;

namespace ClusterInference;

/// <summary>The data, formula or options cannot give a valid answer. The message names the cause and a remedy.</summary>
public sealed class InvalidInputException : ArgumentException
{
    /// <summary>Creates the exception.</summary>
    /// <param name="message">What is wrong, where, and what to do about it.</param>
    /// <param name="innerException">The underlying failure, if any.</param>
    public InvalidInputException(string message, Exception? innerException = null)
        : this(Wording.Plain(message), innerException) { }

    internal InvalidInputException(Wording wording, Exception? innerException = null)
        : base(wording.ToString(), innerException) => Wording = wording;

    /// <summary>The message with its typed parts.</summary>
    internal Wording Wording { get; }
}
