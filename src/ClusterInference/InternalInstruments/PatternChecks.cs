using ClusterInference.Results;

namespace ClusterInference.InternalInstruments;

/// <summary>Warns when the pattern or the model allows for less than the regressors need, which leaves bias that no standard error shows.</summary>
internal static class PatternChecks
{
    /// <param name="model">The prepared fit.</param>
    /// <param name="exclusion">The pattern.</param>
    /// <param name="pairs">Each cluster's open pairs.</param>
    /// <param name="transposed">Whether each pair has the error's row first.</param>
    public static IEnumerable<InferenceWarning> Warnings(
        InternalIvEstimator model,
        Exclusion exclusion,
        (int Row, int Column)[][] pairs,
        bool transposed
    )
    {
        if (!exclusion.IsStrict && pairs.All(open => open.Length == 0))
            yield return InferenceWarning.Of(
                WarningKind.PatternIncomplete,
                $"The pattern opens no pair within any cluster, so this estimate has all the bias of least squares. Check its units of time or distance, and the clusters."
            );
        if (model.Roles.NearestLag is var (name, lag) && model.Panel is { } panel)
        {
            // A lagged outcome holds every error of its unit up to that lag, through the lags before it.
            long opened = 0;
            foreach ((int[] rows, (int Row, int Column)[] open) in model.Clusters.Members.Zip(pairs))
            {
                foreach ((int i, int j) in open)
                    opened += panel.Follows(rows[transposed ? j : i], rows[transposed ? i : j], lag) ? 1 : 0;
            }

            if (opened < panel.CountFollowing(lag))
                yield return InferenceWarning.Of(
                    WarningKind.PatternIncomplete,
                    $"The pattern is too narrow for '{name}': a lagged outcome holds all of its unit's earlier errors, and some of those pairs are not open, which leaves bias. Use weak exogeneity, alone or in a union, with clusters that keep each unit whole."
                );
        }

        if (model.Options.Model == InternalIvModel.Design && model.Roles.NearestLag is var (lagged, _))
            yield return InferenceWarning.Of(
                WarningKind.MayOverReject,
                $"The design model is right for '{lagged}' only if each unit started in its steady state, so that the outcome's movements are unrelated to its unit's effect. Prefer the outcome or the doubly robust model."
            );
        foreach (InferenceWarning warning in exclusion.IsStrict ? [] : model.Roles.Warnings())
            yield return warning;
    }
}
