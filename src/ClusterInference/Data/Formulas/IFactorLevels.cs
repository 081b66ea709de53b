namespace ClusterInference.Data.Formulas;

/// <summary>What <see cref="TermExpansion"/> must know of the rows in use, whether they are in memory or in a database.</summary>
internal interface IFactorLevels
{
    /// <summary>A factor's levels; null if it is a number.</summary>
    Partition? Levels(Expression factor);

    /// <summary>The number behind a level's label; null if the factor is not stored as numbers.</summary>
    double? NumberOf(Expression factor, Partition levels, int level);

    /// <summary>A number from the formula at the factor's own precision, to compare with <see cref="NumberOf"/>.</summary>
    double AsStored(Expression factor, double number) => number;

    /// <summary>Refuses a model that has grown to too many columns with the given term.</summary>
    void CheckSize(double columns, string term);

    InvalidInputException Refusal(FormattableString cause);
}
