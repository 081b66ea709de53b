using ClusterInference.Results.Descriptions;
using ClusterInference.Threading;

namespace ClusterInference.Results;

/// <summary>What a result and its options know of the regression behind them.</summary>
internal interface IFit
{
    string Formula { get; }

    /// <summary>The column of weights, or null.</summary>
    string? Weights { get; }

    /// <summary>The estimator's name, such as OLS.</summary>
    string Estimator { get; }

    /// <summary>The estimator, the formula, the filter and the weights, in a line.</summary>
    string Heading { get; }

    int Observations { get; }

    int DroppedRows { get; }

    string? TimePeriod { get; }

    IReadOnlyList<InferenceWarning> Warnings { get; }

    /// <summary>Its published keys beyond the formula and the sample.</summary>
    Fields Statistics();

    /// <summary>Applies the fit's thread limit, unless one is in force already, and the token, until the scope is disposed.</summary>
    Work.Scope Begin(CancellationToken cancellationToken);
}
