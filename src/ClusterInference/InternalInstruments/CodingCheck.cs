using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.InternalInstruments;

/// <summary>
/// Least squares gives the same answer wherever a regressor's zero lies, and an internal instrument need not. This solves again with
/// the tested regressor coded in other natural ways, and warns if that moves the answer. A change of sign or unit never does, so
/// reversing a variable to c − x is the same as moving its zero to c.
/// </summary>
/// <param name="estimator">The prepared fit.</param>
/// <param name="raw">The columns as they are coded.</param>
internal sealed class CodingCheck(InternalIvEstimator estimator, Equation raw)
{
    // A change matters from this share of the standard error, or for the estimate from this share of the larger of the two.
    private const double Notable = 0.1;

    // A variable with at most this many values is a dummy or a scale, such as one from 0 to 10, and could as well run the other way.
    private const int MostScalePoints = 11;

    private LinearModel Model => estimator.Fit.Model.Linearized;

    /// <param name="found">The answer as coded.</param>
    /// <param name="solve">The answer from other columns; null if they identify none.</param>
    /// <param name="remedy">A sentence on what frees the answer from the coding.</param>
    public IEnumerable<InferenceWarning> Warnings(Answer found, Func<Equation, Answer?> solve, FormattableString remedy)
    {
        if (found.Error == 0)
            return [];
        double Change(Answer other) =>
            Math.Max(
                Math.Abs(other.Estimate - found.Estimate) / Math.Max(Math.Abs(found.Estimate), found.Error),
                Math.Abs(other.Error - found.Error) / Math.Min(found.Error, other.Error)
            );

        // With outside instruments, the coding of those matters as well.
        string name = estimator.Roles.Instrumented[estimator.Roles.Tested].Name;
        string subject = estimator.Fit.EndogenousNames.Contains(name) ? $"'{name}' and its instrument are" : $"'{name}' is";
        return (
            from recoding in Recodings()
            let other = solve(recoding.Columns)
            where other is not null && Change(other) >= Notable
            select InferenceWarning.Of(
                WarningKind.DependsOnCoding,
                $"The result depends on how {subject} coded. {recoding.Words}, the estimate is {Format.Number(other.Estimate)} with the standard error {Format.Number(other.Error)}, against {Format.Number(found.Estimate)} and {Format.Number(found.Error)} as coded. {remedy}"
            )
        ).Take(1);
    }

    /// <summary>A reversed variable's zero: the sum of the ends for a dummy or scale, and 1 for a share. Null for others.</summary>
    private static double? ReversedZero(double[] values)
    {
        // Single precision hides the rounding that the weights leave.
        (double least, double most) = (values.Min(), values.Max());
        if (!values.Select(value => (float)value).Distinct().Skip(MostScalePoints).Any())
            return least + most;
        return least >= 0 && (float)most <= 1 ? 1 : null;
    }

    private IEnumerable<(string Words, Equation Columns)> Recodings()
    {
        (int tested, double[] constant) = (estimator.Roles.Tested, Model.Constant);
        Equation Moved(double sourceZero, double regressorZero)
        {
            double[][] Move(double[][] columns, double zero) =>
                [.. columns.Select((column, j) => j == tested ? Vectors.Less(column, [constant], [zero]) : column)];
            return raw with { Sources = Move(raw.Sources, sourceZero), Regressors = Move(raw.Regressors, regressorZero) };
        }

        (double[] source, double[] regressor) = (raw.Sources[tested], raw.Regressors[tested]);
        (double? ofSource, double? ofRegressor) = (ReversedZero(Model.Unweighted(source)), ReversedZero(Model.Unweighted(regressor)));
        if ((ofSource ?? ofRegressor) is not null)
            yield return ("With the scale reversed, and the sign turned back", Moved(ofSource ?? 0, ofRegressor ?? 0));

        double Mean(double[] column) => Vectors.Dot(column, constant) / Vectors.Dot(constant, constant);
        yield return ("With the mean subtracted", Moved(Mean(source), Mean(regressor)));
    }

    /// <summary>The tested coefficient's estimate and standard error.</summary>
    internal sealed record Answer(double Estimate, double Error);
}
