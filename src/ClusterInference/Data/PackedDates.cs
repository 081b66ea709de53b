namespace ClusterInference.Data;

/// <summary>Reads months, quarters and days that are packed into numbers. Each gives its first day, in days since 1970.</summary>
internal static class PackedDates
{
    // How far a decimal code such as 2019.3 may be from its digits after storage in single precision.
    private const double StorageError = 2e-4;

    /// <summary>
    /// The ways of packing a date into a number that cannot be counted by subtraction, each with the step that it implies.
    /// </summary>
    public static IReadOnlyList<(string Example, TimeStep Step, Func<double, double> Read)> Packings { get; } =
    [
        ("20190930", TimeStep.Day, code =>
            code % 1 == 0 ? Days(Math.Floor(code / 10_000), Math.Floor(code / 100) % 100, code % 100) : double.NaN
        ),
        ("201909", TimeStep.Month, code => code % 1 == 0 ? Days(Math.Floor(code / 100), code % 100) : double.NaN),
        ("20193", TimeStep.Quarter, code => code % 1 == 0 ? Days(Math.Floor(code / 10), 3 * (code % 10) - 2) : double.NaN),
        ("201903", TimeStep.Quarter, code => code % 1 == 0 ? Days(Math.Floor(code / 100), 3 * (code % 100) - 2) : double.NaN),
        ("2019.09", TimeStep.Month, code => Days(Math.Floor(code), Decimals(code, 100))),
        ("2019.3", TimeStep.Quarter, code => Days(Math.Floor(code), 3 * Decimals(code, 10) - 2)),
    ];

    /// <summary>A year with a fraction, such as 2019.75 for October; NaN unless that is the start of a month, to a tenth of one.</summary>
    public static double FromFraction(double year) =>
        Math.Round(12 * year) is var months && Math.Abs(12 * year - months) < 0.1
            ? Days(Math.Floor(months / 12), months % 12 + 1)
            : double.NaN;

    private static double Decimals(double code, int scale) =>
        Math.Round(code % 1 * scale) is var digits && Math.Abs(code % 1 - digits / scale) < StorageError ? digits : double.NaN;

    private static double Days(double year, double month, double day = 1) =>
        Periods.IsPlausibleYear(year) ? Periods.Days(year, month, day) : double.NaN;
}
