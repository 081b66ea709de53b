using ClusterInference.Data;
using ClusterInference.Results;

namespace ClusterInference.Estimation.Linear;

/// <summary>Names the absorbed slopes that a formula asks for and its fit does not hold.</summary>
internal static class LostSlopes
{
    public static IEnumerable<InferenceWarning> Warnings(FittedModel model)
    {
        foreach ((Effect effect, EffectLayers layers) in (model.Linearized as Solution)?.Absorber?.Effects ?? [])
        {
            foreach ((NamedVector variable, int levels) in layers.Lost)
                yield return InferenceWarning.Of(
                    WarningKind.ColumnsDropped,
                    $"The slope on '{variable.Name}' was dropped in {levels:N0} of the {effect.Levels.ClusterCount:N0} levels of '{effect.Name}', because there it is constant or follows from the other slopes, to nine digits. If it should add something, subtract a typical value from its variable first, as with year - 2000; otherwise remove it."
                );
            foreach ((NamedVector variable, string term) in layers.Rounded)
                yield return InferenceWarning.Of(
                    WarningKind.MisreadTerm,
                    $"The slope on '{variable.Name}' in '{effect.Name}' is not the trend that it seems to be: the column holds {term} rounded to about seven digits, which loses what that power adds to the lower ones. Write {term} in its place."
                );
        }
    }
}
