using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.InternalInstruments;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Studies.Harness;

namespace ClusterInference.Studies;

/// <summary>Size and power of internal instruments on dynamic panels: the default, the doubly robust model and Efficient.</summary>
internal static class DynamicPanelStudy
{
    private const int BurnIn = 200;

    private static readonly (string Name, InternalIvOptions Options)[] Methods =
    [
        ("default", new()),
        ("doubly robust", new() { Model = InternalIvModel.DoublyRobust }),
        ("Efficient", InternalIvOptions.Efficient),
    ];

    private static readonly Design[] Designs =
    [
        new("two-lags", 300, 6, [0.5, 0.2], 0.2),
        new("two-lags-long", 175, 38, [1.266, -0.3], 0.1),
        new("predetermined", 300, 6, [0.5], 0.1) { HasTreatment = true },
        new("level-20", 300, 6, [0.5], 0.2) { Level = 20 },
        new("unbalanced", 300, 12, [0.5, 0.2], 0.15) { Level = 20, IsUnbalanced = true },
        new("persistent", 500, 12, [0.9], 0.2) { EffectSize = 5 },
    ];

    public static void Run(StudySettings settings)
    {
        Summary.Header([
            "design",
            "tested",
            .. Methods.Select(method => "size: " + method.Name),
            "alternative",
            .. Methods.Select(method => "power: " + method.Name),
        ]);
        foreach (Design design in Designs.Where(design => settings.Includes(design.Name)))
        {
            Record[] records = Replications.Run(settings, design.Name, 2_000, index =>
                Replicate(design, Replications.Stream(settings, design.Name, index))
            );
            foreach (string tested in design.Hypotheses.Select(hypothesis => hypothesis.Name).Append("all jointly"))
            {
                double[][] Figures(int at) => [.. Methods.Select(method => records.Values($"{method.Name} {tested}", at))];
                if (Figures(0)[0].Length == 0)
                    continue;
                bool joint = tested == "all jointly";
                Summary.Row([
                    design.Name,
                    tested,
                    .. Figures(0).Select(pValues => $"{pValues.Rejections():F3}"),
                    joint ? "" : $"±{design.Distance}",
                    .. Figures(1).Select(rejected => joint ? "" : $"{rejected.Average():F2}"),
                ]);
            }
        }
    }

    private static Record Replicate(Design design, RandomStream random)
    {
        RegressionFit fit = Regression.Fit(Draw(design, random), design.Formula);
        var record = new Record();
        foreach ((string method, InternalIvOptions preset) in Methods)
        {
            InternalIvOptions options = preset with { Predetermined = design.HasTreatment ? ["x"] : [] };
            InternalIvResult result = InternalIv.Infer(fit, "lag(y, 1)", "g", Exclusion.WeakExogeneity("t"), options);
            foreach ((string name, LinearCombination combination, double truth) in design.Hypotheses)
            {
                TestResult test = result.Test(combination, new() { NullValue = truth });
                int rejected = ((double[])[-1, 1]).Count(side => !test.ConfidenceSet.Contains(truth + side * design.Distance));
                record[$"{method} {name}"] = [test.PValue, rejected / 2.0];
            }

            if (design.Truths.Length > 1)
                record[$"{method} all jointly"] =
                [
                    result
                        .TestJointly(design.Truths.Select(term => (LinearCombination)term.Name), design.Truths.Select(term => term.Value))
                        .PValue,
                    0,
                ];
        }

        return record;
    }

    /// <summary>
    /// y = unit effect + lags + x + a standard normal error, in its steady state. x is half its last value, 0.6 of the last error,
    /// half the unit effect and noise. An unbalanced panel has period effects that drift upwards, units that enter in the first third
    /// of the span and leave in the last, and one row in twenty missing.
    /// </summary>
    private static Dataset Draw(Design design, RandomStream random)
    {
        int span = design.Periods + design.Lags.Length;
        double[] periodEffects = [.. Enumerable.Range(0, span).Select(t => design.IsUnbalanced ? 0.1 * t + 0.5 * random.NextNormal() : 0)];
        var rows = new List<(int Unit, int Time, double Y, double X)>();
        for (int unit = 0; unit < design.Units; unit++)
        {
            double effect = design.EffectSize * random.NextNormal(),
                x = 0,
                error = 0;
            double[] past = [.. design.Lags.Select(_ => effect / (1 - design.Lags.Sum()))];
            (int first, int last) = design.IsUnbalanced ? (random.NextIndex(span / 3), span - random.NextIndex(span / 3)) : (0, span);
            for (int t = -BurnIn; t < last; t++)
            {
                x = design.HasTreatment ? 0.5 * x + 0.6 * error + 0.5 * effect + random.NextNormal() : 0;
                error = random.NextNormal();
                double y = effect + (t < 0 ? 0 : periodEffects[t]) + Vectors.Dot(design.Lags, past) + x + error;
                past = [y, .. past[..^1]];
                if (t >= first && !(design.IsUnbalanced && random.NextDouble() < 0.05))
                    rows.Add((unit, t, design.Level + y, x));
            }
        }

        return Dataset
            .FromRecords(
                rows.Select(row => new
                {
                    g = row.Unit,
                    t = row.Time,
                    y = row.Y,
                    x = row.X,
                })
            )
            .WithPanel("g", "t");
    }

    /// <summary>Periods counts those left after the lags. Distance is how far the false null values lie from the truth.</summary>
    private sealed record Design(string Name, int Units, int Periods, double[] Lags, double Distance)
    {
        public double EffectSize { get; init; } = 1;

        public double Level { get; init; }

        public bool HasTreatment { get; init; }

        public bool IsUnbalanced { get; init; }

        public (string Name, double Value)[] Truths =>
            [.. Lags.Select((value, at) => ($"lag(y, {at + 1})", value)), .. HasTreatment ? [("x", 1.0)] : ((string, double)[])[]];

        public string Formula => $"y ~ {string.Join(" + ", Truths.Select(term => term.Name))} | g{(IsUnbalanced ? " + t" : "")}";

        public IEnumerable<(string Name, LinearCombination Combination, double Truth)> Hypotheses
        {
            get
            {
                foreach ((string name, double value) in Truths)
                    yield return (name, name, value);
                if (Lags.Length > 1)
                    yield return ("their sum", new(Truths.Select(term => (term.Name, 1.0))), Lags.Sum());
            }
        }
    }
}
