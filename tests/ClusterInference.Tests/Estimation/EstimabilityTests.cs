using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.InternalInstruments;
using ClusterInference.Results;
using ClusterInference.Variance;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Tests.Estimation;

/// <summary>Coefficients, combinations and joint tests that the data do not identify.</summary>
public class EstimabilityTests
{
    private static readonly Dataset Data = Synthetic
        .Table(3, rows: 400)
        .Set("total", row => row("x") + row("w"))
        .Set("odd", row => row("g") % 2)
        .Set("region", row => Math.Floor(row("g") / 3))
        .Set("t", row => row("a") == 0 ? 1 : 0);

    [Fact]
    [Trait("Speed", "Slow")]
    public void Random_designs_agree_with_a_dense_rank() =>
        Expect.ForSeeds(
            seed =>
            {
                var design = new RandomDesign(seed);
                RegressionFit fit = design.Data.Fit(design.Formula, design.Weights);
                string[] names = [.. fit.CoefficientNames, .. fit.DroppedColumns];
                Matrix<double> dense = design.Dense(names);
                foreach (double[] weights in design.Contrasts(dense, names.Length))
                {
                    var combination = new LinearCombination(names.Zip(design.InUnits(names, weights)).Where(term => term.Second != 0));
                    Vector<double> row = CreateVector.DenseOfEnumerable(weights.Concat(new double[dense.ColumnCount - names.Length]));
                    bool isEstimable = Rank(dense.InsertRow(0, row)) == Rank(dense);
                    IsAccepted(fit, combination).Should().Be(isEstimable, $"of {combination} in {design.Formula}");
                }
            },
            cases: 150
        );

    [Theory]
    [InlineData("y ~ x + w + total + v", "x", "Remove 'total'", "y ~ x + w + v")]
    [InlineData("y ~ odd + C(g)", "odd", "Remove 'odd'", "y ~ C(g)")]
    [InlineData("y ~ C(g) + C(region)", "C(g)[3]", "Remove 'C(region)'", "y ~ C(g)")]
    [InlineData("y ~ odd:C(a) | g", "odd:C(a)[1]", "as in C(a, ref = 0).", "y ~ odd:C(a, ref = 0) | g")]
    [InlineData("y ~ C(a):C(b)", "C(a)[0]:C(b)[1]", "with '0 +'", "y ~ 0 + C(a):C(b)")]
    [InlineData("y ~ x + total + w | endog ~ z", "total", "Remove 'w'", "y ~ x + total | endog ~ z")]
    public void The_remedy_identifies_every_coefficient(string formula, string coefficient, string remedy, string mended)
    {
        RegressionFit fit = Data.Fit(formula);
        Unidentified(fit.Hc1()[coefficient].Warnings).Should().ContainSingle().Which.Should().Contain(remedy);
        Unidentified(fit.Warnings).Should().ContainSingle();
        fit.Hc1().ToString().Split("The data do not identify").Should().HaveCount(2);
        Unidentified(Data.Fit(mended).Hc1().Warnings).Should().BeEmpty();
    }

    [Theory]
    [InlineData("y ~ x + odd | g", "x")]
    [InlineData("y ~ v + x + w + total", "v")]
    [InlineData("y ~ x + C(g) + C(region)", "x")]
    [InlineData("y ~ x + w + total", "x - w")]
    [InlineData("y ~ x + w + total | endog ~ z", "endog")]
    public void What_is_identified_is_left_in_peace(string formula, string tested) =>
        Data.Fit(formula).Cr1("g").Test(tested).ShouldNotWarn(WarningKind.NotIdentified);

    [Fact]
    public void An_identified_combination_may_name_a_dropped_column()
    {
        CoefficientTable table = Data.Fit("y ~ x + w + total").Cr1("g"),
            plain = Data.Fit("y ~ x + w").Cr1("g");
        table.Test("x + total").ShouldMatch(plain["x"]);
        table.Test("x + total").ShouldNotWarn(WarningKind.NotIdentified);
        table.DeltaMethod("exp(x + total) / (w + total)").ShouldMatch(plain.DeltaMethod("exp(x) / w"));
        Expect.Refused(() => table.Test("x - total"), "'total' was dropped as collinear*");
        Expect.Refused(() => table.DeltaMethod("x + total + total^2"), "'total' was dropped as collinear*");
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void Every_method_warns()
    {
        RegressionFit fit = Data.Fit("y ~ x + w + total");
        var map = Data.Planar("east", "north");
        IInferenceResult[] results =
        [
            fit.Cr2("g")["x"],
            fit.Cr3("g").DeltaMethod("exp(x)"),
            fit.Conley(map, 1)["x"],
            fit.WildBootstrap("x", "g"),
            fit.PairsBootstrap("x", "g", new() { Draws = 99 }),
            fit.ScoreSubsampling("x", "unit", new() { Draws = 99 }),
            fit.Im("x", "g"),
            fit.Crs("x", "g"),
            fit.Scpc("x", map),
            fit.LearnedClusters("x", map, new() { Draws = 1_000, Restarts = 2 }),
            fit.LearnedClusters("x", map, LearnedClustersOptions.Efficient with { Draws = 1_000, Restarts = 2 }),
            fit.InternalIv("x", "g", Exclusion.WeakExogeneity("a")),
        ];
        results.Should().AllSatisfy(result => result.ShouldWarn(WarningKind.NotIdentified));
        Unidentified(fit.Cr1("g").TestJointly("x", "w").Warnings).Should().ContainSingle();
        Unidentified(Data.FitLogit("t ~ x + w + total").Hc1()["x"].Warnings).Should().ContainSingle();
    }

    private static string[] Unidentified(IEnumerable<InferenceWarning> warnings) =>
        [.. warnings.Where(warning => warning.Kind == WarningKind.NotIdentified).Select(warning => warning.Message)];

    private static int Rank(Matrix<double> matrix) => matrix.Svd(computeVectors: false).S.Count(value => value > 1e-8);

    private static bool IsAccepted(RegressionFit fit, LinearCombination combination)
    {
        try
        {
            return Unidentified(WaldTests.Infer(fit, combination, StandardErrors.Classical).Warnings).Length == 0;
        }
        catch (InvalidInputException refusal) when (refusal.Message.Contains("was dropped as"))
        {
            return false;
        }
    }

    /// <summary>Small whole numbers, so that ranks are exact. Cells of a and b are left empty, and p, q and s are in wild units.</summary>
    private sealed class RandomDesign
    {
        private readonly Random random;
        private readonly Dataset plain;
        private readonly string[] effects;
        private readonly Dictionary<string, double> units;

        public RandomDesign(int seed)
        {
            random = new Random(seed);
            bool[] isEmpty = [.. Enumerable.Range(0, 12).Select(cell => cell % 5 != 0 && random.NextDouble() < 0.35)];
            int[] cells = [.. Enumerable.Range(0, 120).Select(row => row % 12).Where(cell => !isEmpty[cell])];
            plain = new Dataset(Column.Numbers("a", cells.Select(cell => cell % 4)), Column.Numbers("b", cells.Select(cell => cell / 4)))
                .Set("y", _ => random.NextDouble())
                .Set("weight", _ => 0.1 + random.NextDouble())
                .Set("p", _ => random.Next(5))
                .Set("q", row => 2 * row("a") - row("b"))
                .Set("s", row => row("p") + (row("a") == 1 ? 3 : 0))
                .Set("gap", row => row("a") - row("b"))
                .Set("e", row => Math.Floor(row("a") / 2))
                .Set("f", _ => random.Next(3));
            units = ((string[])["p", "q", "s"]).ToDictionary(name => name, _ => Math.Pow(10, random.Next(-6, 7)));
            Data = units.Aggregate(plain, (data, unit) => data.Set(unit.Key, row => unit.Value * row(unit.Key)));

            string[] terms = ["p", .. Some(0.45, "q", "s", "C(a)", "C(b)", "C(gap)", "C(a):C(b)", "C(e)", "p:C(e)", "q:C(b)")];
            random.Shuffle(terms);
            effects = Some(0.3, "a", "b", "e", "f", "gap");
            Formula = $"y ~ {string.Join(" + ", terms)}" + (effects.Length > 0 ? $" | {string.Join(" + ", effects)}" : "");
            Weights = random.Next(2) == 0 ? "weight" : null;
        }

        public Dataset Data { get; }

        public string Formula { get; }

        public string Weights { get; }

        /// <summary>The named columns in whole numbers, and then a dummy for every absorbed level.</summary>
        public Matrix<double> Dense(string[] names)
        {
            IEnumerable<string> absorbed = effects.SelectMany(
                effect => plain[effect].ToNumbers().Distinct(),
                (effect, level) => FormattableString.Invariant($"C({effect})[{level}]")
            );
            return CreateMatrix.DenseOfColumnVectors(
                names.Concat(absorbed).Select(name => name.Split(':').Select(Factor).Aggregate((x, y) => x.PointwiseMultiply(y)))
            );
        }

        /// <summary>Each coefficient, some differences, and differences of rows, which are often estimable.</summary>
        public IEnumerable<double[]> Contrasts(Matrix<double> dense, int width)
        {
            Matrix<double> identity = Support.Dense.Identity(width),
                rows = dense.SubMatrix(0, dense.RowCount, 0, width);
            IEnumerable<Vector<double>> Differences(Matrix<double> of) =>
                Enumerable.Range(0, 6).Select(_ => of.Row(random.Next(of.RowCount)) - of.Row(random.Next(of.RowCount)));
            return
            [
                .. identity
                    .EnumerateRows()
                    .Concat(Differences(identity))
                    .Concat(Differences(rows))
                    .Where(row => row.L1Norm() > 0)
                    .Select(row => row.ToArray()),
            ];
        }

        /// <summary>The weights of the same contrast when the columns are in their wild units.</summary>
        public IEnumerable<double> InUnits(string[] names, double[] weights) =>
            names.Zip(weights, (name, weight) =>
                name.Split(':').Aggregate(weight, (product, part) => product * units.GetValueOrDefault(part, 1))
            );

        private string[] Some(double chance, params string[] names) => Array.FindAll(names, _ => random.NextDouble() < chance);

        private Vector<double> Factor(string name) =>
            name.Split('(', ')', '[', ']') switch
            {
                ["", "Intercept", ""] => CreateVector.Dense(plain.RowCount, 1.0),
                ["C", var column, "", var level, ""] => plain
                    .Vector(column)
                    .Map(value => FormattableString.Invariant($"{value}") == level ? 1.0 : 0),
                _ => plain.Vector(name),
            };
    }
}
