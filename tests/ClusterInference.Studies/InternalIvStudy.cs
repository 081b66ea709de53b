using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.InternalInstruments;
using ClusterInference.Numerics;
using ClusterInference.Studies.Harness;

namespace ClusterInference.Studies;

/// <summary>Median bias, size and power of internal-instrument IV beside OLS. Errors are standard normal.</summary>
internal static class InternalIvStudy
{
    private static readonly Exclusion Weak = Exclusion.WeakExogeneity("t");

    public static void Run(StudySettings settings)
    {
        Design[] designs =
        [
            new("dynamic-panel", 0.5, 0.15, DynamicPanel, "y ~ lag(y) | g + t", "lag(y)", Weak),
            new("teachers", 1, 0.15, random => Crossed(random, 400, 2, 2, 1), "y ~ x | g + teacher", "x", Weak),
            .. ((double[])[0, 1, 3, 10]).Select(size => new Design(
                $"effects-{size}",
                1,
                0.15,
                random => Crossed(random, 100, 5, 8, size),
                "y ~ x | g + teacher",
                "x",
                Weak
            )),
            Network("network", InternalIvModel.Design),
            Network("network-doubly-robust", InternalIvModel.DoublyRobust),
        ];
        Summary.Header(
            "design",
            "OLS median bias",
            "OLS size",
            "median bias",
            "size",
            "Published size",
            "alternative",
            "power",
            "Published power"
        );
        foreach (Design design in designs.Where(design => settings.Includes(design.Name)))
        {
            Record[] records = Replications.Run(settings, design.Name, 4_000, index =>
                Replicate(design, Replications.Stream(settings, design.Name, index))
            );
            Summary.Row(
                design.Name,
                Median(records.Values("ols")),
                $"{records.Values("ols", 1).Rejections():F3}",
                Median(records.Values("default")),
                records.Values("default", 1).Size(),
                records.Values("published", 1).Size(),
                $"±{design.Distance}",
                $"{records.Values("default", 2).Rejections():F2}",
                $"{records.Values("published", 2).Rejections():F2}"
            );
        }
    }

    // A median's error is half the distance between the order statistics one binomial standard deviation either side of it.
    private static string Median(double[] values)
    {
        double step = 0.5 / Math.Sqrt(values.Length);
        return $"{values.QuantileOf(0.5):F4} ({(values.QuantileOf(0.5 + step) - values.QuantileOf(0.5 - step)) / 2:F4})";
    }

    private static Record Replicate(Design design, RandomStream random)
    {
        RegressionFit fit = Regression.Fit(design.Draw(random), design.Formula);
        double falseValue = design.Truth + (2 * random.NextIndex(2) - 1) * design.Distance;
        var record = new Record();
        foreach (
            (string name, InternalIvOptions options) in ((string, InternalIvOptions)[])
                [("default", new()), ("published", InternalIvOptions.Published)]
        )
        {
            InternalIvResult result = InternalIv.Infer(
                fit,
                design.Coefficient,
                "g",
                design.Exclusion,
                options with
                {
                    Model = design.Model,
                    NullValue = design.Truth,
                }
            );
            record[name] =
            [
                result.Headline.Estimate - design.Truth,
                result.Headline.PValue,
                result.Headline.ConfidenceSet.Contains(falseValue) ? 1 : 0,
            ];
            record["ols"] = [result.Ols.Estimate - design.Truth, result.Ols.PValue];
        }

        return record;
    }

    /// <summary>500 units over five usable periods, started in their stationary distribution, with effects of standard deviation 0.5.</summary>
    private static Dataset DynamicPanel(RandomStream random) =>
        Dataset
            .FromRecords(
                Enumerable
                    .Range(0, 500)
                    .SelectMany(g =>
                    {
                        double effect = 0.5 * random.NextNormal(),
                            y = 2 * effect + random.NextNormal() / Math.Sqrt(0.75);
                        return Enumerable
                            .Range(0, 6)
                            .Select(t => new
                            {
                                g,
                                t,
                                y = y = effect + 0.5 * y + random.NextNormal(),
                            });
                    })
            )
            .WithPanel("g", "t");

    /// <summary>Students dealt evenly to that year's teachers. The regressor is noise plus 0.6 of last year's error.</summary>
    private static Dataset Crossed(RandomStream random, int students, int years, int teachersPerYear, double effectSize)
    {
        double[] ability = random.Normals(students),
            quality = random.Normals(years * teachersPerYear),
            last = new double[students];
        return Dataset.FromRecords(
            Enumerable
                .Range(0, years)
                .SelectMany(t =>
                    Enumerable
                        .Range(0, students)
                        .OrderBy(_ => random.NextBits())
                        .Select(
                            (g, seat) =>
                            {
                                int teacher = t * teachersPerYear + seat % teachersPerYear;
                                double x = random.NextNormal() + 0.6 * last[g];
                                last[g] = random.NextNormal();
                                return new
                                {
                                    g,
                                    t,
                                    teacher,
                                    x,
                                    y = x + effectSize * (ability[g] + quality[teacher]) + last[g],
                                };
                            }
                        )
                )
        );
    }

    /// <summary>
    /// 100 classes of 10. Classmates are friends with probability 0.3, at an intensity uniform on (0, 2); a class's treatment rate is
    /// uniform on (0.2, 0.8). These stay fixed. The outcome is own treatment, plus friends' treatments times their intensities.
    /// </summary>
    private static Design Network(string name, InternalIvModel model)
    {
        const int Size = 10,
            Pupils = 1_000;
        var structure = new RandomStream(0);
        (int I, int J, double Intensity)[] links =
        [
            .. from i in Enumerable.Range(0, Pupils)
            from j in Enumerable.Range(i - i % Size, i % Size)
            where structure.NextDouble() < 0.3
            select (i, j, 2 * structure.NextDouble()),
        ];
        double[] rates = [.. Enumerable.Range(0, Pupils / Size).Select(_ => 0.2 + 0.6 * structure.NextDouble())];
        Dataset Draw(RandomStream random)
        {
            double[] x = [.. Enumerable.Range(0, Pupils).Select(pupil => random.NextDouble() < rates[pupil / Size] ? 1.0 : 0)],
                y = Vectors.Combine([x, random.Normals(Pupils)], [1, 1], Pupils);
            foreach ((int i, int j, double intensity) in links)
                (y[i], y[j]) = (y[i] + intensity * x[j], y[j] + intensity * x[i]);
            return Dataset.FromRecords(
                Enumerable
                    .Range(0, Pupils)
                    .Select(id => new
                    {
                        id,
                        g = id / Size,
                        x = x[id],
                        y = y[id],
                    })
            );
        }

        return new Design(
            name,
            1,
            0.3,
            Draw,
            "y ~ x | g",
            "x",
            Exclusion.Network("id", links.Select(link => ($"{link.I}", $"{link.J}"))),
            model
        );
    }

    private sealed record Design(
        string Name,
        double Truth,
        double Distance,
        Func<RandomStream, Dataset> Draw,
        string Formula,
        string Coefficient,
        Exclusion Exclusion,
        InternalIvModel Model = InternalIvModel.Outcome
    );
}
