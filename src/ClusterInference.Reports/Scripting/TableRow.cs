namespace ClusterInference;

/// <summary>A row at the foot of a <see cref="JournalTable"/>. One that applies to no model is left out.</summary>
public enum TableRow
{
    /// <summary>Yes or no for each absorbed effect, each category whose dummies are not shown, and other hidden regressors.</summary>
    Effects,

    /// <summary>The estimator, unless every model is OLS.</summary>
    Estimator,

    /// <summary>The rows used.</summary>
    Observations,

    /// <summary>The number of clusters.</summary>
    Clusters,

    /// <summary>R², for OLS.</summary>
    RSquared,

    /// <summary>Adjusted R², for OLS.</summary>
    AdjustedRSquared,

    /// <summary>Within R², for OLS with absorbed effects.</summary>
    WithinRSquared,

    /// <summary>The root mean squared error, for OLS and 2SLS.</summary>
    RootMeanSquaredError,

    /// <summary>The outcome's mean in the rows used, with the fit's weights.</summary>
    OutcomeMean,

    /// <summary>The log-likelihood of a model that has one.</summary>
    LogLikelihood,

    /// <summary>The first-stage F under the column's standard errors; with several endogenous regressors, each one's conditional F.</summary>
    FirstStageF,

    /// <summary>The p-value of Hansen's J, or under classical errors of Sargan's test.</summary>
    Overidentification,
}
