using ClusterInference.Cli.Arguments;
using ClusterInference.Estimation;
using ClusterInference.Reports;

namespace ClusterInference.Cli.Commands;

/// <summary>What an analysis runs on.</summary>
internal sealed record Context(RegressionFit Fit, IProgress<InferenceProgress> Progress, CancellationToken Token)
{
    /// <summary>Adds detail that suits the HTML page but would swamp a printed table. It runs only if a page is wanted.</summary>
    public Func<Report, Report> ExtendPage { get; set; } = report => report;

    /// <summary>Only the fit can tell whether a form means anything.</summary>
    public void CheckForm(Given given)
    {
        if (given.Has(CommonFlags.Form) && Fit.EndogenousNames.Count == 0)
            throw new InvalidInputException(
                "--form has no effect without instruments. Remove it, or add a part such as '| x ~ z' to the formula."
            );
    }
}
