using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.InternalInstruments;
using ClusterInference.Results;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Tests.InternalInstruments;

/// <summary>Estimates and tests with several instrumented regressors, centred levels, weights and outside instruments.</summary>
public class SeveralRegressorsTests
{
    private static readonly Exclusion Weak = Exclusion.WeakExogeneity("t");

    public static TheoryData<InternalIvModel, bool, bool> Recipes
    {
        get
        {
            var recipes = new TheoryData<InternalIvModel, bool, bool>();
            foreach (InternalIvModel model in Enum.GetValues<InternalIvModel>())
            {
                recipes.Add(model, true, false);
                recipes.Add(model, false, false);
                recipes.Add(model, false, true);
            }

            return recipes;
        }
    }

    [Fact]
    public void Two_lags_match_the_reference()
    {
        Dataset all = TestData.Case("dynamic_controls.csv");
        double[] ids = all["id"].ToNumbers();
        Dataset data = all.SelectRows(Enumerable.Range(0, all.RowCount).Where(row => ids[row] < 200)).WithPanel("id", "t");
        RegressionFit fit = Regression.Fit(data, "y ~ lag(y, 1) + lag(y, 2) + x | id + t");
        InternalIvResult result = InternalIv.Infer(fit, "lag(y, 1)", "id", Weak, InternalIvOptions.Published);
        result.Headline.Observations.Should().Be(800);
        result.Headline.Estimate.ShouldBeNear(0.5079723629378684);
        result.Headline.StandardError.ShouldBeNear(0.0799603490267915);
        result["lag(y, 2)"].Estimate.ShouldBeNear(-0.02598480506471725);
        result["lag(y, 2)"].StandardError.ShouldBeNear(0.04287290286892099);
    }

    [Theory]
    [InlineData("lag(y)", 0.5)]
    [InlineData("lag(y, 2)", 0)]
    [InlineData("x", 1)]
    public void A_lag_beside_the_tested_regressor_leaves_no_bias(string coefficient, double truth)
    {
        RegressionFit fit = Regression.Fit(TestData.Case("dynamic_controls.csv").WithPanel("id", "t"), "y ~ lag(y) + lag(y, 2) + x | id");
        foreach (InternalIvOptions options in new[] { new(), InternalIvOptions.Efficient, InternalIvOptions.Published })
        {
            ConfidenceSet set = InternalIv.Infer(fit, coefficient, "id", Weak, options).Headline.ConfidenceSet;
            set.Contains(truth).Should().BeTrue($"{set} should hold {truth}");
            set.IsBounded.Should().BeTrue();
        }
    }

    [ExternalDataTheory]
    [InlineData]
    [InlineData("dem")]
    public void Efficient_agrees_with_the_published_estimates_of_growth_persistence(params string[] predetermined)
    {
        RegressionFit fit = Regression.Fit(
            TestData.Democracy.WithPanel("wbcode2", "year"),
            "y ~ dem + lag(y, 1) + lag(y, 2) + lag(y, 3) + lag(y, 4) | wbcode2 + year"
        );
        InternalIvOptions options = InternalIvOptions.Efficient with { Predetermined = predetermined };
        TestResult test = InternalIv.Infer(fit, "lag(y, 1)", "wbcode2", Exclusion.WeakExogeneity("year"), options).Headline;
        (test.ConfidenceSet.Contains(1.15), test.ConfidenceSet.Contains(1.204), test.ConfidenceSet.IsBounded)
            .Should()
            .Be((true, true, true));
        test.StandardError.Should().BeLessThan(0.15);
    }

    [Theory]
    [MemberData(nameof(Recipes))]
    public void Every_test_equals_its_dense_definition(InternalIvModel model, bool published, bool weighted)
    {
        Dataset data = Synthetic
            .DynamicPanel(3, 14, 5)
            .SelectRows(Enumerable.Range(0, 70).Where(row => row % 11 != 4))
            .Set("x", row => row("x") + 3);
        RegressionFit fit = Regression.Fit(data, "y ~ x + z + z2 + w | id + t", new() { Weights = "weight" });
        InternalIvOptions options = (published ? InternalIvOptions.Published : new()) with
        {
            Model = model,
            Predetermined = ["z", "z2"],
            NullValue = 0.7,
            RegressorMoment = weighted ? WorkingCovariance.Autoregressive(0.6, 0.3) : null,
            ErrorCovariance = weighted ? WorkingCovariance.Autoregressive(0.2) : null,
        };
        InternalIvResult result = InternalIv.Infer(fit, "x", "id", Weak, options);
        Matrix<double> x = data.Matrix("x", "z", "z2");
        var dense = new Definition(result, x, x, data.Matrix("w", "C(id)", "C(t)"));

        result.CoefficientTests.Select(test => test.Estimate).ShouldBeNear(dense.Estimates);
        result.CoefficientTests.Select(test => test.StandardError.Value).ShouldBeNear(dense.Covariance.Diagonal().PointwiseSqrt());
        result.Headline.Statistic.ShouldBeNear(dense.Statistic([0.7]));
        result.OtherVariance.Statistic.ShouldBeNear(dense.Statistic([0.7], jackknife: false));
        result.TestJointly(["x", "z"], [0.7, -0.2]).Statistic.ShouldBeNear(dense.Statistic([0.7, -0.2]) / 2);
        result.Joint.PValue.ShouldBeNear(1 - ChiSquared.CDF(3, dense.Statistic([0, 0, 0])));

        // βx·x + βz·z = (βx + 2βz)·x + βz·(z − 2x), so in those columns the combination is the first coefficient.
        Matrix<double> changed = data.Set("z", row => row("z") - 2 * row("x")).Matrix("x", "z", "z2");
        var combination = new LinearCombination(("x", 1), ("z", 2));
        result
            .Test(combination, new() { NullValue = 0.4 })
            .Statistic.ShouldBeNear(new Definition(result, changed, changed, data.Matrix("w", "C(id)", "C(t)")).Statistic([0.4]));
        Expect.Duality(value => result.Test(combination, new() { NullValue = value }));
    }

    [Theory]
    [MemberData(nameof(Recipes))]
    public void An_outside_instrument_takes_the_place_of_its_regressor(InternalIvModel model, bool published, bool weighted)
    {
        Dataset data = Synthetic.DynamicPanel(5, 14, 5);
        InternalIvOptions options = (published ? InternalIvOptions.Published : new()) with
        {
            Model = model,
            Predetermined = ["x"],
            NullValue = 0.3,
            RegressorMoment = weighted ? WorkingCovariance.Fitted : null,
        };
        RegressionFit fit = Regression.Fit(data, "y ~ x + w | id | endog ~ z", new() { Weights = "weight" });
        InternalIvResult result = InternalIv.Infer(fit, "endog", "id", Weak, options);
        var dense = new Definition(result, data.Matrix("z", "x"), data.Matrix("endog", "x"), data.Matrix("w", "C(id)"));
        new[] { result["endog"].Estimate, result["x"].Estimate }.ShouldBeNear(dense.Estimates);
        result.Headline.Statistic.ShouldBeNear(dense.Statistic([0.3]));
        result.Ols.Method.Should().Be("2SLS (CR1)");
    }

    [Theory]
    [InlineData("z")]
    [InlineData("z + z2")]
    public void An_outside_instrument_that_responds_to_errors_misleads_only_2SLS(string instruments)
    {
        Dataset data = Synthetic.DynamicPanel(1, 3000, 4).Set("y", row => 2 * row("endog") + row("error"));
        RegressionFit fit = Regression.Fit(data, $"y ~ w | id | endog ~ {instruments}");
        InternalIvResult result = InternalIv.Infer(fit, "endog", "id", Weak, new() { NullValue = 2 });
        (result.Headline.Rejects, result.Ols.Rejects).Should().Be((false, true));
        result.Warnings.Should().BeEmpty();
        InternalIv.Infer(fit, "endog", "id", Exclusion.Strict).Headline.Estimate.ShouldBeNear(fit["endog"]);
    }

    [Fact]
    public void Several_weak_outside_instruments_are_not_called_robust()
    {
        RegressionFit fit = Regression.Fit(Synthetic.DynamicPanel(1, 200, 4), "y ~ 1 | id | z2 ~ w + x + z");
        InternalIv.Infer(fit, "z2", "id", Weak).ShouldWarn(WarningKind.MayOverReject);
    }

    [Theory]
    [InlineData(InternalIvModel.Outcome, false)]
    [InlineData(InternalIvModel.Outcome, true)]
    [InlineData(InternalIvModel.Design, true)]
    [InlineData(InternalIvModel.DoublyRobust, true)]
    [Trait("Speed", "Slow")]
    public void Order_labels_units_levels_threads_and_absorption_change_nothing(InternalIvModel model, bool efficient) =>
        Expect.ForSeeds(
            seed =>
            {
                Dataset data = Synthetic.DynamicPanel(seed, 40, 8).SelectRows(Enumerable.Range(0, 320).Where(row => row % 13 != 3));
                InternalIvOptions options = (efficient ? InternalIvOptions.Efficient : new()) with { Model = model };
                TestResult Run(Dataset table, string formula = "y ~ x + lag(y) + lag(y, 2) + w | id + t", int threads = 3) =>
                    InternalIv.Infer(Regression.Fit(table, formula), "x", "id", Weak, options with { MaxThreads = threads }).Headline;
                TestResult test = Run(data);
                Run(data, threads: 1).ShouldMatch(test, 0);
                Run(data, "y ~ w + lag(y, 2) + C(id) + C(t) + lag(y) + x").ShouldMatch(test, 1e-6);
                Run(data.Set("y", row => 1e4 * (row("y") + 50)).Set("x", row => (row("x") - 9) / 100).Shuffled(seed).Relabelled("id"))
                    .ShouldMatch(test, 1e-6, 1e6);
            },
            3
        );

    [Fact]
    public void Adding_controls_to_the_outcome_changes_nothing_under_weights() =>
        Expect.ForSeeds(
            seed =>
            {
                Dataset data = Synthetic.DynamicPanel(seed, 30, 6);
                InternalIvOptions options = InternalIvOptions.Efficient with
                {
                    Predetermined = ["z"],
                    ErrorCovariance = WorkingCovariance.Autoregressive(0.4),
                };
                TestResult Run(Dataset table) =>
                    InternalIv
                        .Infer(Regression.Fit(table, "y ~ x + z + w | id + t"), "x", "id", Exclusion.Feedback("t", 2), options)
                        .Headline;
                Run(data.Set("y", row => row("y") + 9 * row("w") + 5 * row("id") + row("t") * row("t"))).ShouldMatch(Run(data));
            },
            3
        );

    [Theory]
    [InlineData(InternalIvModel.Outcome, "x")]
    [InlineData(InternalIvModel.Design, "y")]
    public void One_regressor_keeps_its_level_and_warns_when_that_is_costly(InternalIvModel model, string shifted)
    {
        Dataset near = Synthetic.DynamicPanel(1, 300, 5),
            far = near.Set(shifted, row => row(shifted) + 50);
        InternalIvResult Run(Dataset data, bool? center = null) =>
            InternalIv.Infer(Regression.Fit(data, "y ~ x | id"), "x", "id", Weak, new() { Model = model, CenterLevel = center });
        Run(near).ShouldNotWarn(WarningKind.UncenteredLevel);
        Run(far).ShouldWarn(WarningKind.UncenteredLevel);
        Run(far).Headline.ShouldMatch(Run(far, false).Headline, 0);
        Run(far, false).ShouldNotWarn(WarningKind.UncenteredLevel);
        Run(far, true).Headline.ShouldMatch(Run(near, true).Headline);
        (Run(far).IsLevelCentered, Run(far, true).IsLevelCentered).Should().Be((false, true));
    }

    [Fact]
    public void Strict_exogeneity_is_still_OLS_and_a_model_without_a_constant_keeps_its_level()
    {
        Dataset data = Synthetic.DynamicPanel(1, 30, 6);
        RegressionFit fit = Regression.Fit(data, "y ~ x + lag(y) + w");
        InternalIv.Infer(fit, "x", "id", Exclusion.Strict).Headline.Estimate.ShouldBeNear(fit["x"], 1e-10);
        InternalIv.Infer(fit, "(Intercept)", "id", Weak).IsLevelCentered.Should().BeFalse();
    }

    [Fact]
    public void The_default_points_to_Efficient_where_that_helps()
    {
        RegressionFit fit = Regression.Fit(Synthetic.DynamicPanel(1, 400, 12, 0.9, 8), "y ~ lag(y) + w | id");
        InternalIvResult plain = InternalIv.Infer(fit, "lag(y)", "id", Weak, new() { Predetermined = [] }),
            efficient = InternalIv.Infer(fit, "lag(y)", "id", Weak, InternalIvOptions.Efficient);
        plain.Warnings.Should().Contain(warning => warning.Kind == WarningKind.WeakIdentification && warning.Message.Contains("Efficient"));
        efficient.ShouldNotWarn(WarningKind.WeakIdentification);
        efficient.Headline.StandardError.Should().BeLessThan(plain.Headline.StandardError.Value / 2);
    }

    [Fact]
    public void A_weakly_identified_other_coefficient_is_named()
    {
        // Nearly constant within units and far apart between them, so its instrument is almost all noise.
        Dataset data = Synthetic.DynamicPanel(1, 300, 5).Set("slow", row => 100 * Math.Sin(row("id")) + row("z2") / 10);
        InternalIvResult Run(string other) =>
            InternalIv.Infer(Regression.Fit(data, $"y ~ x + {other} | id"), "x", "id", Weak, new() { Predetermined = [other] });
        Run("slow").Warnings.Should().Contain(warning => warning.Message.Contains("weakly identified: 'slow'"));
        Run("slow").Joint.Warnings.Should().NotContain(warning => warning.Kind == WarningKind.WeakIdentification);
        Run("z").Warnings.Should().BeEmpty();
    }

    [Fact]
    public void Only_instrumented_coefficients_and_independent_restrictions_can_be_tested()
    {
        RegressionFit fit = Regression.Fit(Synthetic.DynamicPanel(1, 40, 6), "y ~ x + lag(y) + w | id");
        InternalIvResult result = InternalIv.Infer(fit, "x", "id", Weak);
        Expect.Refused(() => result["w"], "'w' was taken as strictly exogenous*Predetermined*");
        Expect.Refused(() => result.TestJointly(["x", new(("x", 2))]), "*singular*follows from the others*");
        Expect.Refused(() => result.TestJointly(["x"], [1, 2]), "*1 restrictions and 2 null values*");
        result.TestJointly(["x"], [0.8]).PValue.ShouldBeNear(result.Test("x", new() { NullValue = 0.8 }).PValue);
        result["x"].Should().Be(result.Headline);
    }

    /// <summary>The method as it is defined, on dense matrices. A itself is checked elsewhere.</summary>
    private sealed class Definition
    {
        private readonly Matrix<double> a,
            z,
            x;
        private readonly Vector<double> y,
            cluster;

        public Definition(InternalIvResult result, Matrix<double> sources, Matrix<double> regressors, Matrix<double> controls)
        {
            (Dataset data, InternalIvOptions options) = (result.Fit.Data, result.Options);
            (a, cluster) = (result.LeaveOutMatrix(), data.Vector("id"));
            Vector<double> weight = data.Vector("weight"),
                root = weight.PointwiseSqrt();
            Matrix<double> identity = Dense.Identity(data.RowCount),
                others = CreateMatrix
                    .Dense(data.RowCount, data.RowCount, (i, j) => cluster[i] == cluster[j] ? 0 : weight[j])
                    .NormalizeRows(1),
                withLevel = (options.CenterLevel == false ? identity : identity - others).ScaleRows(root),
                withoutControls = (options.CenterVariance ? controls.ScaleRows(root).ResidualMaker() : identity) * identity.ScaleRows(root);
            Matrix<double> errorSide = options.Model == InternalIvModel.Design ? withLevel : withoutControls;
            z = (options.Model == InternalIvModel.Outcome ? withLevel : withoutControls) * sources;
            (x, y) = (errorSide * regressors, errorSide * data.Vector("y"));
        }

        public Vector<double> Estimates => J.Solve(z.Transpose() * a * y);

        public Matrix<double> Covariance => J.Inverse() * Variance(y - x * Estimates, true) * J.Inverse().Transpose();

        private Matrix<double> J => z.Transpose() * a * x;

        /// <summary>The statistic for the leading coefficients, with the rest solved from their own moments.</summary>
        public double Statistic(double[] leading, bool jackknife = true)
        {
            (int q, int p) = (leading.Length, x.ColumnCount);
            Vector<double> u = y - x.SubMatrix(0, x.RowCount, 0, q) * CreateVector.Dense(leading);
            Matrix<double> h = Dense.Identity(q);
            if (q < p)
            {
                Matrix<double> inverse = J.SubMatrix(q, p - q, q, p - q).Inverse();
                u -= x.SubMatrix(0, x.RowCount, q, p - q) * (inverse * (z.Transpose() * a * u).SubVector(q, p - q));
                h = h.Append(-J.SubMatrix(0, q, q, p - q) * inverse);
            }

            Vector<double> moments = h * (z.Transpose() * a * u);
            return moments * (h * Variance(u, jackknife) * h.Transpose()).Solve(moments);
        }

        private Matrix<double> Variance(Vector<double> u, bool jackknife)
        {
            Vector<double> Drop(double g)
            {
                Vector<double> kept = cluster.Map(id => id == g ? 0.0 : 1, Zeros.Include);
                return z.Transpose() * a * u - (jackknife ? z.ScaleRows(kept) : z).Transpose() * a * u.PointwiseMultiply(kept);
            }

            Matrix<double> drops = CreateMatrix.DenseOfColumnVectors(cluster.Distinct().Select(Drop));
            return drops.TransposeAndMultiply(drops);
        }
    }
}
