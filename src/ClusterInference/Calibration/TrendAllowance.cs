using ClusterInference.Dependence;
using ClusterInference.FewClusters;
using ClusterInference.FewClusters.Simulation;
using ClusterInference.Threading;

namespace ClusterInference.Calibration;

/// <summary>Makes the chosen tests hold under a second covariance, which differs from the fitted one in the errors' linear trend.</summary>
internal static class TrendAllowance
{
    // The plane must raise a test's size above this many times the level to count. Less is within the noise of fitting it.
    private const double TrendGate = 1.2;

    /// <returns>The tests at their final thresholds, and whether those allow for a trend.</returns>
    public static (ChosenTest[] Tests, bool AllowsForTrend) Apply(ChosenTest[] chosen, Shortlist shortlist, Simulator fitted)
    {
        (Recipe recipe, ErrorModel errors) = (shortlist.Recipe, fitted.Errors);
        if (recipe.HasTrends)
            return errors.Plane is null ? (chosen, false) : (AlsoWithoutPlane(chosen, recipe, fitted), true);
        if (!recipe.Options.CalibrateForTrend)
            return (chosen, false);

        using ErrorModel? withPlane = errors.WithPlane(IsWeak(chosen[0].Test, shortlist.Refits));
        if (withPlane is null)
            return (chosen, false);
        Simulator trended = fitted.Under(withPlane);
        return (Work.Map(chosen.Length, at => AlsoWithPlane(chosen[at], trended, recipe.Options.Alpha)), true);
    }

    /// <summary>Whether the instrument is weak across the headline's clusters.</summary>
    private static bool IsWeak(ClusterTest headline, Refits refits) =>
        headline.Form == TestForm.AndersonRubin
        && !(headline.Evidence ?? new ClusterEvidence(refits.Plain(headline.Partition), headline.Form)).HasStrongFirstStage;

    /// <summary>Lowers a test's threshold if it would reject far too often when the errors have their fitted plane.</summary>
    private static ChosenTest AlsoWithPlane(ChosenTest chosen, Simulator trended, double alpha)
    {
        SimulatedTest underPlane = trended.Simulate(chosen.Test, 0);
        double size = underPlane.SizeAt(chosen.Simulation.Threshold);
        bool binds = size > TrendGate * alpha;
        return chosen with
        {
            Simulation = binds ? chosen.Simulation.AlsoUnder(underPlane) : chosen.Simulation,
            SizeUnderTrend = size,
            TrendBinds = binds,
        };
    }

    /// <summary>
    /// Local trends take the plane out of neither a full-sample estimate nor a level, such as the intercept. Those tests must also
    /// hold under the fit without it, whose range is longer, or they would gain precision from nothing but the change of model.
    /// </summary>
    private static ChosenTest[] AlsoWithoutPlane(ChosenTest[] chosen, Recipe recipe, Simulator fitted)
    {
        using ErrorModel withoutPlane = fitted.Errors.WithoutPlane();
        Simulator flat = fitted.Under(withoutPlane);
        ChosenTest Stricter(ChosenTest one) => one with { Simulation = one.Simulation.AlsoUnder(flat.Simulate(one.Test, 0)) };
        return Array.ConvertAll(chosen, one => one.Test.Evidence is null || recipe.TestsLevel ? Stricter(one) : one);
    }
}
