using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.InternalInstruments.LeaveOut;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Threading;
using ClusterInference.Variance;

namespace ClusterInference.InternalInstruments;

/// <summary>Prepares one fit's controls, columns and weights once, and then estimates and tests under any number of patterns.</summary>
internal sealed class InternalIvEstimator
{
    // A level is worth a warning when it lengthens the instrument, and with it the standard error, by this factor.
    private const double CostlyLevel = 1.5;

    // Clusters times instrumented regressors squared: 1.6 GB for the two variances' terms.
    private const long MostTerms = 100_000_000;

    private readonly LeaveOutProblem problem;

    // The columns as the variance takes them, and the same with their levels centred; that is null where levels do no harm.
    private readonly Equation plain;
    private readonly Lazy<Equation>? centered;

    // M; and the check of the regressor's coding, which is null where its zero is part of the model.
    private readonly Annihilator annihilator;
    private readonly CodingCheck? coding;

    // Whatever the estimate rests on that the caller did not state.
    private readonly InferenceWarning[] inferred;

    // The columns of R, with R′R = X′MX.
    private readonly double[][] root;

    /// <param name="fit">The regression.</param>
    /// <param name="coefficient">The tested coefficient.</param>
    /// <param name="grouping">The clusters.</param>
    /// <param name="example">One of the patterns. If no panel is declared, its columns may imply one.</param>
    /// <param name="options">The settings.</param>
    public InternalIvEstimator(RegressionFit fit, string coefficient, Grouping grouping, Exclusion example, InternalIvOptions options)
    {
        ArgumentNullException.ThrowIfNull(fit);
        ArgumentNullException.ThrowIfNull(grouping);
        LinearModel model = fit.Model.RequireLinear(
            "Internal-instrument IV",
            "Fit the outcome, or a transformation of it, by least squares."
        );
        fit.Sample.RealRows("Internal-instrument IV");
        Target tested = Target.Of(fit, coefficient);
        (Fit, Options, Clusters) = (fit, options, grouping.Clusters(fit.Sample));
        ImpliedPanel? implied = ImpliedPanel.Find(fit, Clusters, example);
        Panel = implied?.Rows;
        Roles = new RegressorRoles(fit, tested.Index, options.Predetermined, Panel);
        inferred = [.. Roles.Notes(), .. implied?.Notes(options.RegressorMoment, options.ErrorCovariance) ?? []];
        if ((long)Clusters.ClusterCount * Roles.Instrumented.Length * Roles.Instrumented.Length > MostTerms)
            throw Guard.Invalid(
                $"{Roles.Instrumented.Length} instrumented regressors are too many for {Clusters.ClusterCount:N0} clusters: the limit is {MostTerms:N0} for clusters times regressors squared. Instrument fewer regressors."
            );

        annihilator = new Annihilator(model.OnControls(Roles.Controls), Clusters);
        Equation raw = Equation.Of(model, Roles);
        root = TallQr.Factor(Work.Map(raw.Regressors.Length, j => annihilator.Apply(raw.Regressors[j])), model.Count);
        plain = ForVariance(raw);

        // Without a constant among the controls, a level is information and not noise.
        double[] constant = model.Constant;
        bool hasConstant = Vectors.Norm(annihilator.Apply(constant)) <= Tolerances.Collinear * Vectors.Norm(constant);
        if (hasConstant && options.Model != InternalIvModel.DoublyRobust)
            centered = new(() => plain.WithoutLevels(options.Model, Clusters, constant));
        coding = hasConstant ? new CodingCheck(this, raw) : null;

        RegressorMoment = options.RegressorMoment == WorkingCovariance.Fitted ? FitMoment(raw, hasConstant) : options.RegressorMoment;
        problem = new LeaveOutProblem(
            annihilator,
            options.Model,
            RegressorMoment?.Build(fit.Sample, Clusters, Panel, model.RootWeights, nameof(options.RegressorMoment)),
            options.ErrorCovariance?.Build(fit.Sample, Clusters, Panel, null, nameof(options.ErrorCovariance)),
            Panel?.Times
        );
        LeastSquaresTest = WaldTests.Clustered(tested, $"{model.Label} (CR1)", new Cr1(model, Clusters).Covariance(), options);
    }

    public RegressionFit Fit { get; }

    public InternalIvOptions Options { get; }

    public Partition Clusters { get; }

    public PanelRows? Panel { get; }

    public RegressorRoles Roles { get; }

    /// <summary>Ω in the form that is used, with any fitted numbers filled in.</summary>
    public WorkingCovariance? RegressorMoment { get; }

    public TestResult LeastSquaresTest { get; }

    private bool WantsCentering => Options.CenterLevel ?? Roles.Instrumented.Length > 1;

    /// <summary>Null when no identifying variation is left.</summary>
    public InternalIvResult? TryRun(Exclusion exclusion)
    {
        var warnings = new List<InferenceWarning>(inferred);
        bool transposed = Options.Model == InternalIvModel.Design;
        (int Row, int Column)[][] pairs = exclusion.OpenPairs(Fit.Sample, Clusters, transposed, warnings);
        LeaveOutOperator leaveOut = problem.Solve(pairs);
        if (leaveOut.IsZero)
            return null;

        // With no pair open and no weights A is M, which removes the level itself.
        bool levelMatters =
                centered is not null && (leaveOut.OpenPairs > 0 || problem.Moment is not null || problem.Covariance is not null),
            isCentered = levelMatters && WantsCentering;
        if (InstrumentedFit.TrySolve(isCentered ? centered!.Value : plain, leaveOut, root) is not { } solved)
            return null;

        warnings.AddRange(PatternChecks.Warnings(this, exclusion, pairs, transposed));
        if (levelMatters && !isCentered && Options.CenterLevel is null)
            warnings.AddRange(LevelWarnings(leaveOut, solved));
        (ClusterTerms jackknife, ClusterTerms cluster) = solved.Terms(Clusters);
        (ClusterTerms chosen, ClusterTerms other) =
            Options.Variance == InternalIvVariance.Jackknife ? (jackknife, cluster) : (cluster, jackknife);
        if ((levelMatters && !isCentered) || !Options.CenterVariance)
            warnings.AddRange(CodingWarnings(leaveOut, AnswerOf(solved, chosen), isCentered, levelMatters));
        string[] names = [.. Roles.Instrumented.Select(column => column.Name)];
        string? period = exclusion.TimeColumn is { } time ? Fit.Sample.Time(time).Period : null;
        InstrumentedTests Tests(ClusterTerms terms) =>
            new(Fit, Clusters, names, new(solved, terms, IsNoise), [.. warnings], period, Remedy());
        return new InternalIvResult(this, exclusion, leaveOut, solved.Instruments[Roles.Tested], isCentered, Tests(chosen), Tests(other));
    }

    private Equation ForVariance(Equation raw) => Options.CenterVariance ? raw.WithoutControls(Options.Model, annihilator) : raw;

    private CodingCheck.Answer AnswerOf(InstrumentedFit solved, ClusterTerms terms)
    {
        double[] contrast = Vectors.Unit(Roles.Instrumented.Length, Roles.Tested);
        return new(solved.Estimates[Roles.Tested], Vectors.Norm(new SubvectorTests(solved, terms, IsNoise).Contributions(contrast)));
    }

    /// <summary>A level reaches the estimate unless it is centred, and the jackknife unless the controls are removed first.</summary>
    private IEnumerable<InferenceWarning> CodingWarnings(
        LeaveOutOperator leaveOut,
        CodingCheck.Answer found,
        bool isCentered,
        bool levelMatters
    )
    {
        CodingCheck.Answer? Solve(Equation recoded)
        {
            Equation columns = ForVariance(recoded);
            if (isCentered)
                columns = columns.WithoutLevels(Options.Model, Clusters, Fit.Model.Linearized.Constant);
            if (InstrumentedFit.TrySolve(columns, leaveOut, root) is not { } solved)
                return null;
            (ClusterTerms jackknife, ClusterTerms cluster) = solved.Terms(Clusters);
            return AnswerOf(solved, Options.Variance == InternalIvVariance.Jackknife ? jackknife : cluster);
        }

        const string UseDefaults = "Use the default options in place of the published recipe";
        Wording remedy =
            Options.CenterVariance ? Wording.Of($"Set {Centering}")
            : levelMatters ? Wording.Of($"{UseDefaults} and set {Centering}")
            : Wording.Plain(UseDefaults);
        return coding?.Warnings(found, Solve, $"{remedy}, which gives one answer for every coding.") ?? [];
    }

    private WorkingCovariance FitMoment(Equation raw, bool hasConstant)
    {
        bool levelIsGone = hasConstant && (WantsCentering || Options.Model != InternalIvModel.Outcome);
        return Variogram.Fit(WorkingCovariance.Require(Panel), Fit.Model.Linearized.Unweighted(raw.Sources[Roles.Leading]), levelIsGone);
    }

    private bool IsNoise(double[] contributions, double instrumentLength) =>
        Fit.Model.IsPerfect || Fit.Model.Scores.Spread(contributions, instrumentLength) == 0;

    private static Setting Centering => Setting.On(nameof(InternalIvOptions.CenterLevel));

    private static Setting Efficient =>
        new(nameof(InternalIvOptions.Efficient)) { Usage = $"{nameof(InternalIvOptions)}.{nameof(InternalIvOptions.Efficient)}" };

    private Wording Remedy() =>
        Options is { RegressorMoment: null, Model: InternalIvModel.Outcome } && Panel is not null
            ? Wording.Of($" In a panel, {Efficient} often identifies far better.")
            : Wording.Empty;

    /// <summary>The estimate's noise grows with the length of A′x in the outcome model, and of AU in the design model.</summary>
    private IEnumerable<InferenceWarning> LevelWarnings(LeaveOutOperator leaveOut, InstrumentedFit solved)
    {
        bool isOutcomeLevel = Options.Model == InternalIvModel.Design;
        double[] leastSquares = [.. Roles.Instrumented.Select(column => Fit[column.Name])];
        double factor = isOutcomeLevel
            ? Vectors.Norm(leaveOut.Apply(plain.Errors(leastSquares))) / Vectors.Norm(leaveOut.Apply(centered!.Value.Errors(leastSquares)))
            : Vectors.Norm(solved.Instruments[0]) / Vectors.Norm(leaveOut.Apply(centered!.Value.Sources[0], transposed: true));
        string source = Fit.Model.IsInstrumented ? "the instrument" : $"'{Roles.Instrumented[0].Name}'";
        string subject = isOutcomeLevel ? "the outcome" : source;
        if (factor >= CostlyLevel && double.IsFinite(factor))
            yield return InferenceWarning.Of(
                WarningKind.UncenteredLevel,
                $"The level of {subject} is far from zero, which makes the estimate about {factor:0.#} times as noisy as it need be. The test is still valid. Set {Centering} to remove the level.{Remedy()}"
            );
    }
}
