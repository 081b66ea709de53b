using ClusterInference.Estimation;
using ClusterInference.Guards;

namespace ClusterInference.FewClusters;

/// <summary>Settles which form of a test applies to a coefficient.</summary>
internal static class TestForms
{
    /// <summary>Wald or Anderson–Rubin.</summary>
    public static TestForm Resolve(this TestForm asked, Target target)
    {
        if (asked == TestForm.AndersonRubin && target.Reduced is null)
            throw Guard.Invalid(
                $"The Anderson-Rubin form needs '{target.Name}' to be the only endogenous regressor, with exactly one instrument. Use the Wald form, or keep one instrument."
            );
        return asked == TestForm.Wald || target.Reduced is null ? TestForm.Wald : TestForm.AndersonRubin;
    }
}
