namespace ClusterInference.Dependence;

/// <summary>How the Gaussian likelihood is computed.</summary>
public enum LikelihoodKind
{
    /// <summary>Exact up to 600 rows, nearest-neighbour beyond.</summary>
    Automatic,

    /// <summary>From the full covariance matrix. Time grows with the cube of the rows, and more than 10,000 are refused.</summary>
    Exact,

    /// <summary>
    /// Vecchia's approximation with 30 neighbours in max-min order. Time and memory grow with the rows. Beyond 8,192 rows the
    /// log-likelihood is the sum of that many rows' terms, which compares kernels but is not that of all the data.
    /// </summary>
    NearestNeighbor,
}
