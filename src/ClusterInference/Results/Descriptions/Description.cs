using ClusterInference.Results.Figures;

namespace ClusterInference.Results.Descriptions;

/// <summary>
/// What a result says of itself. Its own text, every format of a report, its figures and its journal column are made from this
/// alone. A result with tests derives its description from <see cref="TestsDescription"/>.
/// </summary>
/// <param name="fit">The regression behind it; null if it does not hold one.</param>
internal abstract class Description(IFit? fit)
{
    /// <summary>The regression behind it. A report can be told the fit of a result that holds none.</summary>
    public IFit? Fit { get; set; } = fit;

    /// <summary>The published name of this kind of result.</summary>
    public abstract string Kind { get; }

    /// <summary>The first line of its own text; null for none.</summary>
    public virtual string? Title => null;

    /// <summary>Whether a report can hold several of this kind without naming them, because their tables tell them apart.</summary>
    public virtual bool IsSelfExplaining => false;

    /// <summary>The rows used and dropped; null if they are not known.</summary>
    public virtual (int Used, int Dropped)? Sample => Fit is null ? null : (Fit.Observations, Fit.DroppedRows);

    /// <summary>The length of a period, if it counts time.</summary>
    public virtual string? TimePeriod => Fit?.TimePeriod;

    /// <summary>The options behind its tests, if it has any.</summary>
    public virtual TestOptions? Options => null;

    /// <summary>The model and the sample in words.</summary>
    public virtual IEnumerable<string> Lead =>
        new[]
        {
            Fit?.Heading,
            Sample is var (used, dropped) ? Format.Sample(used, dropped) : null,
            TimePeriod is null ? null : "One period: " + TimePeriod,
        }.OfType<string>();

    /// <summary>Tests of one hypothesis, the headline first. In a report they join those of other results in one table.</summary>
    public virtual IReadOnlyList<TestResult> Tests => [];

    /// <summary>A test of every coefficient. In a report, several such lists stand side by side.</summary>
    public virtual IReadOnlyList<TestResult> Coefficients => [];

    /// <summary>The method of <see cref="Coefficients"/> in a word or two.</summary>
    public virtual string? CoefficientsMethod => null;

    /// <summary>Sentences that say how those tests were made.</summary>
    public virtual IEnumerable<string> Facts => [];

    /// <summary>Tables of its own, after those of its tests.</summary>
    public virtual IEnumerable<Section> Sections => [];

    public virtual IEnumerable<Figure> Figures => [];

    public abstract IReadOnlyList<InferenceWarning> Warnings { get; }

    /// <summary>The warnings to print, each once, with what it is about if that is not the whole result.</summary>
    public virtual IEnumerable<ScopedWarning> PrintedWarnings => Warnings.Select(warning => new ScopedWarning(warning));

    /// <summary>The estimates that it gives a journal column, all under one hypothesis; none if it cannot be a column.</summary>
    public virtual IReadOnlyList<TestResult> Estimates => [];

    /// <summary>The keys that lead the JSON of a report that starts with this result; null for none.</summary>
    public virtual Fields? Summary => null;

    /// <summary>The JSON keys that only this kind of result has.</summary>
    public abstract Fields Details();

    /// <summary>Its CSV rows.</summary>
    public abstract IEnumerable<Fields> Rows();

    /// <summary>For a journal's foot, each endogenous regressor's first-stage F and conditional F under the same standard errors.</summary>
    public virtual IReadOnlyList<(string Regressor, double F, double? ConditionalF)> FirstStages() => [];

    /// <summary>For a journal's foot, the test that the instruments agree, with its own warnings; null if there is none.</summary>
    public virtual (double PValue, InferenceWarning[] Warnings)? Overidentification() => null;

    /// <summary>The description of any result. A caller's own type has its tests and warnings, and nothing more.</summary>
    public static Description Of(IInferenceResult result) => (result as IDescribed)?.Describe() ?? new TestsDescription(result);

    /// <summary>The result as plain text, in any culture.</summary>
    public sealed override string ToString() => PlainText.Of(this);
}
