using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Spatial;

namespace ClusterInference;

/// <summary>Fits a table and names its coordinates by typing a dot, so that a script needs no further <c>using</c> line.</summary>
public static class DatasetMethods
{
    /// <summary>Fits OLS or 2SLS, as <see cref="Regression.Fit"/> does.</summary>
    /// <param name="data">The table.</param>
    /// <param name="formula">Such as <c>y ~ x + log(w) | firm + year | endog ~ z</c>.</param>
    /// <param name="weights">The column of analytic weights, or null.</param>
    /// <param name="dropSingletons">Whether to drop rows that are alone in a level of an absorbed effect.</param>
    /// <param name="cancellationToken">Stops the fit.</param>
    public static RegressionFit Fit(
        this Dataset data,
        string formula,
        string? weights = null,
        bool dropSingletons = false,
        CancellationToken cancellationToken = default
    ) => Regression.Fit(data, formula, new() { Weights = weights, DropSingletons = dropSingletons }, cancellationToken);

    /// <summary>Fits a Poisson model, for any outcome that is not negative.</summary>
    /// <inheritdoc cref="Fit" path="/param"/>
    public static RegressionFit FitPoisson(
        this Dataset data,
        string formula,
        string? weights = null,
        bool dropSingletons = false,
        CancellationToken cancellationToken = default
    ) =>
        Regression.Fit(
            data,
            formula,
            RegressionOptions.ForCounts with
            {
                Weights = weights,
                DropSingletons = dropSingletons,
            },
            cancellationToken
        );

    /// <summary>Fits a logit model, for an outcome of 0 or 1.</summary>
    /// <inheritdoc cref="Fit" path="/param"/>
    public static RegressionFit FitLogit(
        this Dataset data,
        string formula,
        string? weights = null,
        CancellationToken cancellationToken = default
    ) => Regression.Fit(data, formula, RegressionOptions.ForYesOrNo with { Weights = weights }, cancellationToken);

    /// <summary>Places on the globe, with distances in km. They serve any fit on a table that has these columns.</summary>
    /// <param name="data">The table.</param>
    /// <param name="longitude">The column of longitudes, in degrees.</param>
    /// <param name="latitude">The column of latitudes, in degrees.</param>
    public static Locations Geographic(this Dataset data, string longitude, string latitude)
    {
        ArgumentNullException.ThrowIfNull(data);
        return Locations.Geographic(data[longitude].Name, data[latitude].Name);
    }

    /// <summary>Places on a plane, with distances in the columns' own unit. They serve any fit on a table that has these columns.</summary>
    /// <param name="data">The table.</param>
    /// <param name="columns">The columns of coordinates.</param>
    public static Locations Planar(this Dataset data, params string[] columns)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(columns);
        return Locations.Planar([.. columns.Select(column => data[column].Name)]);
    }
}
