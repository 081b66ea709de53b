using ClusterInference.Cli.Arguments;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Reports;

namespace ClusterInference.Cli.Commands;

/// <summary>What an analysis runs on.</summary>
internal sealed record Context(RegressionFit[] Fits, IProgress<InferenceProgress> Progress, CancellationToken Token)
{
    /// <summary>The fit of a command that takes one formula.</summary>
    public RegressionFit Fit => Fits[0];

    /// <summary>Adds detail that suits the HTML page but would swamp a printed table. It runs only if a page is wanted.</summary>
    public Func<Report, Report> ExtendPage { get; set; } = report => report;

    /// <summary>The table for a flag that saves one.</summary>
    public Dataset? DataToSave { get; set; }

    /// <summary>Only the fit can tell whether these flags mean anything.</summary>
    public void CheckFlags(Given given)
    {
        if (given.Has(CommonFlags.Form) && Fit.EndogenousNames.Count == 0)
            throw new InvalidInputException(
                "--form has no effect without instruments. Remove it, or add a part such as '| x ~ z' to the formula."
            );
        if (given.Has(CommonFlags.CorrectCurvature) && !Fit.Model.IsCurved)
            throw new InvalidInputException(
                $"--correct-curvature has no effect on this model ({Fit.Model.Label}), whose estimates need no such correction. Remove it."
            );
    }
}
