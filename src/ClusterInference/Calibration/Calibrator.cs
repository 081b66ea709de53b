using ClusterInference.Dependence;
using ClusterInference.Threading;

namespace ClusterInference.Calibration;

/// <summary>The paper's second and third steps: calibrate every test on the shortlisted partitions, and run each on its best one.</summary>
internal static class Calibrator
{
    public static Choice Run(Shortlist shortlist, IProgress<InferenceProgress>? progress)
    {
        if (shortlist.Refusal() is { } refusal)
            throw refusal;
        Recipe recipe = shortlist.Recipe;

        // Step 2: fit the covariance, simulate every test on every candidate, and keep each test's most powerful candidate.
        progress?.Report(new InferenceProgress("Fitting the covariance", 0.35));
        using ErrorModel errors = FitErrors(recipe);
        int mostForms = shortlist.Partitions.Max(partition => partition.ClusterCount) + 1;
        var simulator = new Simulator(recipe, errors, new NormalDraws(mostForms, recipe.Options.Draws, recipe.Options.Seed));
        var meter = new ProgressMeter(progress, "Simulating size and power", 2 * shortlist.Partitions.Length + 1, 0.7, 1);
        Trial[] trials = new Trials(shortlist, simulator, meter).Run();
        (ChosenTest[] chosen, bool allowsForTrend) = TrendAllowance.Apply(MostPowerful(trials, shortlist), shortlist, simulator);

        // Step 3: run those tests on the data. The checks then read the results, and change nothing but their warnings.
        var outcome = new Outcome(shortlist, simulator, trials, chosen, Array.ConvertAll(chosen, test => test.Run(recipe)), allowsForTrend);
        Choice choice = outcome.Checked();
        meter.Step();
        return choice;
    }

    private static ErrorModel FitErrors(Recipe recipe)
    {
        bool ofResiduals = recipe.Options.Model == CalibrationModel.Residuals;
        var search = new QmleOptions
        {
            EstimateNugget = ofResiduals,
            SmoothKernels = recipe.Options.SmoothKernels,
            Likelihood = recipe.Options.Likelihood,
            MaxIterations = recipe.Options.MaxIterations,
        };
        return ofResiduals
            ? ErrorModel.OfResiduals(recipe.Target, recipe.Sites, search, recipe.HasTrends)
            : ErrorModel.OfScores(recipe.Target, recipe.Sites, search);
    }

    /// <summary>Each test on its most powerful candidate, the headline first. A test that no candidate suits is absent.</summary>
    private static ChosenTest[] MostPowerful(Trial[] trials, Shortlist shortlist)
    {
        // Ties go to fewer clusters. An excluded candidate has no power, and wins only if all are excluded.
        static Trial Best(IEnumerable<Trial> ofOneTest) =>
            ofOneTest.OrderByDescending(trial => trial.Candidate.Power).ThenBy(trial => trial.Candidate.Partition.ClusterCount).First();
        Trial[] best = [.. trials.GroupBy(trial => (trial.Candidate.Form, trial.Candidate.Method)).Select(Best)];

        CalibrationOptions options = shortlist.Recipe.Options;
        IEnumerable<Trial> inHeadlineForm = best.Where(trial => trial.Candidate.Form == shortlist.Recipe.Forms[0]);
        Trial headline = options.MostPowerfulMethod
            ? inHeadlineForm.MaxBy(trial => trial.Candidate.Power ?? -1)!
            : inHeadlineForm.First(trial => trial.Candidate.Method == options.Method);
        if (headline.Candidate.Obstacle is { } reason)
            throw shortlist.Refusal(headline.Candidate.Method, headline.Candidate.Partition, reason);
        return
        [
            .. from trial in best
            where trial.Test is not null
            orderby trial != headline
            select new ChosenTest(trial.Test!, trial.Candidate.Simulation!),
        ];
    }
}
