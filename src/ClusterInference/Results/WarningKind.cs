namespace ClusterInference.Results;

/// <summary>What an <see cref="InferenceWarning"/> is about. Later versions may add kinds.</summary>
public enum WarningKind
{
    /// <summary>Rows with a missing value or a zero weight were left out.</summary>
    RowsDropped,

    /// <summary>Collinear regressors or instruments were left out.</summary>
    ColumnsDropped,

    /// <summary>The residuals are zero to rounding, so they say nothing about sampling error.</summary>
    PerfectFit,

    /// <summary>The estimated variance is zero to rounding.</summary>
    ZeroVariance,

    /// <summary>There are very few clusters.</summary>
    FewClusters,

    /// <summary>The test cannot reject at this level, so its confidence set is the whole line.</summary>
    CannotReject,

    /// <summary>The level is above the range in which the test is known to be valid.</summary>
    LevelBeyondTheory,

    /// <summary>The test is known to reject too often in settings like this one.</summary>
    MayOverReject,

    /// <summary>The instrument is weak, or the data say little about the parameter.</summary>
    WeakIdentification,

    /// <summary>An iteration stopped before it converged.</summary>
    NotConverged,

    /// <summary>An approximation stands in for an exact computation that would be too large.</summary>
    Approximate,

    /// <summary>A covariance matrix was not positive semidefinite and was repaired.</summary>
    CovarianceRepaired,

    /// <summary>Some candidate partitions, or some tests, could not be used.</summary>
    CandidatesExcluded,

    /// <summary>Dependence reaches across clusters, so no partition makes them nearly independent.</summary>
    LongRangeDependence,

    /// <summary>A row or cluster has leverage 1: some coefficient rests on it alone.</summary>
    FullLeverage,

    /// <summary>One or two clusters, units, places or rows carry most of the information, as with a single treated unit.</summary>
    DominantCluster,

    /// <summary>The interval was widened to a conservative floor.</summary>
    FloorBinds,

    /// <summary>Some resampling draws were degenerate, or too few are distinct.</summary>
    DegenerateDraws,

    /// <summary>An exclusion pattern opens too few pairs: none at all, none across cluster borders, or fewer than a lagged outcome needs.</summary>
    PatternIncomplete,

    /// <summary>A term is taken to be exogenous, but is built from something that is not.</summary>
    NotExogenous,

    /// <summary>A variable's distance from zero adds much noise to an internal instrument, and centring would remove it.</summary>
    UncenteredLevel,

    /// <summary>The length of a period may not be the one that was meant.</summary>
    TimeStep,

    /// <summary>The names of longitude and latitude say that they were given in the wrong order.</summary>
    SwappedCoordinates,

    /// <summary>A distance cutoff reaches almost no neighbour, as when it is in the wrong unit.</summary>
    ShortCutoff,

    /// <summary>Part of a formula does not mean what it seems to.</summary>
    MisreadTerm,

    /// <summary>Two ids look alike but count as different groups.</summary>
    SimilarIds,

    /// <summary>Many levels of an absorbed effect have a single row, which inflates the counts of rows and clusters.</summary>
    Singletons,

    /// <summary>A setting had no effect.</summary>
    SettingIgnored,

    /// <summary>A model that is not linear has too few rows for its parameters, in its levels or its clusters, which biases its estimates.</summary>
    SmallSampleBias,

    /// <summary>The scores given with your own estimator do not describe how it responds to the rows.</summary>
    ScoresMismatch,

    /// <summary>A linear trend in the errors made a calibrated test stricter. The result already allows for it.</summary>
    TrendBinds,

    /// <summary>IM or CRS does without some clusters, which cannot identify the coefficient.</summary>
    ClustersLeftOut,

    /// <summary>The headline estimate is far from the full-sample one, or GLS from plain least squares.</summary>
    EstimatesDisagree,

    /// <summary>A join found no match for some rows, whose added columns are therefore missing.</summary>
    UnmatchedRows,

    /// <summary>A fit from moments has columns so nearly collinear that its results keep few digits.</summary>
    LostDigits,

    /// <summary>The data do not determine what was tested: its value depends on which of several collinear columns was dropped.</summary>
    NotIdentified,

    /// <summary>A join matched labelled codes by their labels, because the two tables number the labels differently.</summary>
    JoinedByLabel,

    /// <summary>The fit ran in a database engine that the library has not been tested with.</summary>
    UntestedEngine,

    /// <summary>An internal-instrument estimate, or its standard error, depends on where the regressor's zero lies.</summary>
    DependsOnCoding,

    /// <summary>
    /// The estimate rests on something that was read from the data's values and not stated, such as a stored lag of the outcome.
    /// </summary>
    InferredFromData,
}
