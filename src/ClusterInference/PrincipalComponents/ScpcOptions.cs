using ClusterInference.Guards;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.PrincipalComponents;

/// <summary>The hypothesis of <see cref="Scpc"/>, and the dependence that it allows for. The defaults are its authors'.</summary>
public sealed record ScpcOptions : TestOptions
{
    private const double LeastAverage = 0.001,
        MostAverage = 0.5;

    /// <summary>The largest average correlation of two places' scores to allow for, from 0.001 to 0.5. Default 0.03.</summary>
    public double AverageCorrelation { get; init; } = 0.03;

    /// <summary>
    /// Whether the level must also hold given the regressors, which matters when they vary in only part of the map. Default true.
    /// </summary>
    public bool Conditional { get; init; } = true;

    internal override void Validate()
    {
        base.Validate();
        if (AverageCorrelation is not (>= LeastAverage and <= MostAverage))
            throw Guard.Invalid(
                $"{Setting.Of(nameof(AverageCorrelation))} is {AverageCorrelation}, which is out of range. Use a value from {LeastAverage} to {MostAverage}."
            );
    }

    internal override Fields Settings() =>
        base.Settings().With(new() { ["averageCorrelation"] = AverageCorrelation, ["conditional"] = Conditional });
}
