using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.InternalInstruments;
using ClusterInference.PrincipalComponents;
using ClusterInference.Resampling;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Variance;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Tests.Variance;

/// <summary>Every check on the model, crossed with every method.</summary>
public class ModelChecksTests
{
    private static readonly Locations Map = Locations.Planar("east", "north");

    // 96 units on a grid, in 24 clusters of four. Unit 7 alone gets the treatment "lone", and every other unit gets "half".
    private static readonly Dataset Panel = WithNoise(Synthetic.DynamicPanel(1, 96, 10, persistence: 0))
        .Set("g", row => Math.Floor(row("id") / 4))
        .Set("east", row => Math.Floor(row("id") / 8))
        .Set("north", row => row("id") % 8)
        .Set("lone", row => row("id") == 7 && row("t") > 4 ? 1 : 0)
        .Set("half", row => row("id") % 2 == 1 && row("t") > 4 ? 1 : 0)
        .Set("strong", row => row("z") + row("z2") + row("noise") / 2)
        .Set("other", row => row("z") - row("z2") + row("noise2") / 2)
        .Set("twin", row => row("z") + row("z2") + row("noise2") / 2);

    private static readonly Dictionary<string, Func<RegressionFit, string, IEnumerable<InferenceWarning>>> Methods = ListMethods();

    private static readonly (string Name, string Formula, string Tested, WarningKind? Warning)[] Models =
    [
        ("a lone treated unit", "y ~ lone + w | id + t", "lone", WarningKind.DominantCluster),
        ("a weak instrument", "y ~ w | id | noise ~ z", "noise", WarningKind.WeakIdentification),
        ("weak instruments", "y ~ w | id | noise ~ z + z2", "noise", WarningKind.WeakIdentification),
        ("jointly unidentified instruments", "y ~ w | id | strong + twin ~ z + z2", "strong", WarningKind.WeakIdentification),
        ("an endogenous control", "y ~ w + strong:w | id | strong ~ z", "strong", WarningKind.NotExogenous),
        ("a term that was never there", "y ~ half + w - z | id + t", "half", WarningKind.MisreadTerm),
        ("sound least squares", "y ~ half + w | id + t", "half", null),
        ("a sound instrument", "y ~ w | id | strong ~ z", "strong", null),
        ("two sound instruments", "y ~ w | id | strong + other ~ z + z2", "strong", null),
    ];

    public static TheoryData<string, string> Crossings
    {
        get
        {
            var crossings = new TheoryData<string, string>();
            foreach (var model in Models)
            {
                foreach (string method in Methods.Keys)
                    crossings.Add(model.Name, method);
            }

            return crossings;
        }
    }

    [Theory]
    [MemberData(nameof(Crossings))]
    [Trait("Speed", "Slow")]
    public void A_fault_in_the_model_reaches_every_method_and_a_sound_model_none(string name, string method)
    {
        (_, string formula, string tested, WarningKind? expected) = Models.Single(model => model.Name == name);
        RegressionFit fit = Regression.Fit(Panel, formula);
        int endogenous = fit.EndogenousNames.Count;
        string refusal = method switch
        {
            "wild" or "subsampling" when endogenous > 0 && (fit.InstrumentNames.Count > 1 || tested != fit.EndogenousNames[0]) =>
                "*is for OLS*",
            "Anderson-Rubin" or "first stages" when endogenous == 0 => "*no instruments*",
            "Anderson-Rubin" when endogenous > 1 => "*only endogenous regressor*",
            "Im" or "Crs" or "learned Im" or "learned Crs" when tested == "lone" => "*not identified in cluster*",
            _ => null,
        };
        if (refusal is not null)
            Expect.Refused(() => Methods[method](fit, tested), refusal);
        else if (expected is { } kind)
            Methods[method](fit, tested).Select(warning => warning.Kind).Should().Contain(kind);
        else
            Methods[method]
                (fit, tested)
                .Where(warning =>
                    warning != CceTest.Caution && warning.Kind is not (WarningKind.FloorBinds or WarningKind.CovarianceRepaired)
                )
                .Should()
                .BeEmpty();
    }

    [Fact]
    public void A_lone_treated_piece_is_found_at_any_scale()
    {
        Dataset data = new Dataset(Panel.Columns)
            .Set("row", row => row("id") == 7 && row("t") == 3 ? 1 : 0)
            .Set("town", row => row("g") == 5 && row("t") > 4 ? 1 : 0);
        string Message(string formula, string tested, StandardErrors errors) =>
            WaldTests
                .Infer(Regression.Fit(data, formula), tested, errors)
                .Warnings.Single(warning => warning.Kind == WarningKind.DominantCluster)
                .Message;
        Message("y ~ row", "row", StandardErrors.Hc1).Should().Contain("1.0 of the 960 rows");
        Message("y ~ lone | t + id", "lone", StandardErrors.Cr1("t")).Should().Contain("96 levels of 'id'");
        Message("y ~ lone + C(id) | t", "lone", StandardErrors.Hc1).Should().Contain("96 levels of 'C(id)'");
        Message("y ~ town | g + north^t", "town", StandardErrors.Hc1).Should().Contain("24 levels of 'g'");
        Message("y ~ town | g + t", "town", StandardErrors.Cr1("id")).Should().Contain("24 levels of 'g'");
        Message("y ~ town | id + t", "town", StandardErrors.Conley(Map, 3)).Should().Contain("neighbourhoods");
    }

    [Theory]
    [InlineData("y ~ x + C(g)")]
    [InlineData("y ~ x:C(g) | g")]
    public void A_level_s_own_coefficient_may_rest_on_that_level(string formula) =>
        WaldTests.Table(Regression.Fit(new Dataset(Panel.Columns), formula), StandardErrors.Hc1).Warnings.Should().BeEmpty();

    [Fact]
    public void An_event_study_may_rest_on_two_periods()
    {
        Dataset data = new(Synthetic.DynamicPanel(1, 16, 30).Set("treated", row => row("id") % 2).Columns);
        WaldTests
            .Table(Regression.Fit(data, "y ~ treated:C(t) | id + t"), StandardErrors.Cr1("id"))
            .Warnings.Select(warning => warning.Kind)
            .Should()
            .NotContain(WarningKind.DominantCluster);
    }

    [Fact]
    public void The_conditional_F_and_Cragg_Donald_follow_their_definitions()
    {
        Dataset data = Panel.Set("twin", row => row("twin") + row("x") / 9);
        RegressionFit fit = Regression.Fit(data, "y ~ w | strong + twin ~ z + z2 + x");
        Matrix<double> controls = data.Matrix("1", "w").ResidualMaker(),
            z = controls * data.Matrix("z", "z2", "x"),
            x = controls * data.Matrix("strong", "twin"),
            fitted = z * (z.Estimator() * x);
        Vector<double> beyond = x.Column(0) - x.Column(1) * (fitted.Column(1) * x.Column(0) / (fitted.Column(1) * x.Column(1))),
            explained = z * (z.Estimator() * beyond);
        const double Degrees = 960 - 5;
        FirstStage stage = InstrumentTests.FirstStages(fit, StandardErrors.Classical)[0];
        stage.ConditionalF.ShouldBeNear(explained * explained / 2 / (Math.Pow((beyond - explained).L2Norm(), 2) / Degrees));
        stage.CraggDonaldF.ShouldBeNear(
            ((x - fitted).TransposeThisAndMultiply(x - fitted) / Degrees)
                .Solve(fitted.TransposeThisAndMultiply(fitted))
                .Evd()
                .EigenValues.Min(value => value.Real) / 3
        );
    }

    [Fact]
    public void Warnings_about_many_dummies_stay_on_their_tests_and_print_as_one_line()
    {
        RegressionFit fit = Regression.Fit(Panel, "y ~ lone + w + C(id)");
        CoefficientTable table = WaldTests.Table(fit, StandardErrors.Cr1("id"));
        table["C(id)[5]"].ShouldWarn(WarningKind.DominantCluster);
        table["w"].Warnings.Should().BeEmpty();
        foreach (string printed in new[] { table.ToString(), new ClusterInference.Reports.Report().Add(table).ToString() })
            printed
                .Split('\n')
                .Where(line => line.StartsWith("Warning", StringComparison.Ordinal))
                .Should()
                .SatisfyRespectively(
                    line => line.Should().Contain("'lone'"),
                    line =>
                        line.Should().Match("Warning: 96 coefficients, such as 'C(id)[95]', rest on few clusters or rows; see each test.")
                );
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void The_caution_about_CCE_is_printed_only_under_its_own_headline()
    {
        RegressionFit fit = Regression.Fit(Synthetic.Table(1, 300), "y ~ v");
        LearnedClustersResult beside = LearnedClusters.Infer(fit, "v", Map),
            leading = LearnedClusters.Infer(fit, "v", Map, new() { Method = FewClusterMethod.Cce });
        beside.For(FewClusterMethod.Cce).Test.ShouldWarn(WarningKind.MayOverReject);
        (beside + "" + new ClusterInference.Reports.Report().Add(beside)).Should().NotContain("CCE leans");
        leading.ToString().Should().Contain("CCE leans");
    }

    private static Dataset WithNoise(Dataset data)
    {
        Dataset other = Synthetic.Table(2, data.RowCount);
        return data.With(Column.Numbers("noise", other["v"].ToNumbers()), Column.Numbers("noise2", other["z"].ToNumbers()));
    }

    private static Dictionary<string, Func<RegressionFit, string, IEnumerable<InferenceWarning>>> ListMethods()
    {
        var methods = new Dictionary<string, Func<RegressionFit, string, IEnumerable<InferenceWarning>>>
        {
            ["table"] = (fit, tested) => WaldTests.Table(fit, StandardErrors.Cr1("g"))[tested].Warnings,
            ["joint"] = (fit, tested) => WaldTests.Joint(fit, new[] { tested, "w" }, StandardErrors.Hc1).Warnings,
            ["Anderson-Rubin"] = (fit, tested) => InstrumentTests.AndersonRubin(fit, tested, "g").Warnings,
            ["first stages"] = (fit, _) => InstrumentTests.FirstStages(fit, StandardErrors.Cr1("g"))[0].Warnings,
            ["diagnostics"] = (fit, tested) => ClusterDiagnostics.Compute(fit, tested, "g").Warnings,
            ["SCPC"] = (fit, tested) => Scpc.Infer(fit, tested, Map).Warnings,
            ["wild"] = (fit, tested) => WildBootstrap.Infer(fit, tested, "g", new() { Draws = 99 }).Warnings,
            ["pairs"] = (fit, tested) => PairsBootstrap.Infer(fit, tested, "g", new() { Draws = 99 }).Warnings,
            ["subsampling"] = (fit, tested) => ScoreSubsampling.Infer(fit, tested, "g", new() { Draws = 99 }).Headline.Warnings,
            ["internal IV"] = (fit, tested) => InternalIv.Infer(fit, tested, "id", Exclusion.Feedback("t", 1)).Headline.Warnings,
        };
        StandardErrors[] variances =
        [
            StandardErrors.Classical,
            StandardErrors.Hc0,
            StandardErrors.Hc1,
            StandardErrors.Hc2,
            StandardErrors.Hc3,
            StandardErrors.Cr0("g"),
            StandardErrors.Cr1("g"),
            StandardErrors.Cr2("g"),
            StandardErrors.Cr3("g"),
            StandardErrors.TwoWay("t", "id"),
            StandardErrors.Conley(Map, 1.5),
        ];
        foreach (StandardErrors errors in variances)
            methods[errors.Name] = (fit, tested) => WaldTests.Infer(fit, tested, errors).Warnings;
        foreach (FewClusterMethod few in Enum.GetValues<FewClusterMethod>())
        {
            methods[$"{few}"] = (fit, tested) => FewClusterTests.Infer(fit, tested, "east", new() { Method = few }).Warnings;
            methods[$"learned {few}"] = (fit, tested) =>
                LearnedClusters
                    .Infer(
                        fit,
                        tested,
                        Map.WithTime("t"),
                        new()
                        {
                            Method = few,
                            Draws = 200,
                            Restarts = 1,
                        }
                    )
                    .Headline.Warnings;
        }

        return methods;
    }
}
