using ClusterInference.Data;
using ClusterInference.Estimation;

namespace ClusterInference.Tests.Data;

public class FormulaTests
{
    private static readonly Dataset Table = Synthetic.Table(1) is var data
        ? data.With(
            Column.Text("kind", data["b"].ToNumbers().Select(b => "pqr"[(int)b].ToString())),
            Column.Numbers("Log Wage", data["v"].ToNumbers())
        )
        : null;

    [Theory]
    [InlineData("y ~ x*w", "(Intercept) x w x:w")]
    [InlineData("y ~ x*w - x:w - 1", "x w")]
    [InlineData("y ~ (x + w):v + x + x", "(Intercept) x x:v w:v")]
    [InlineData("y ~ kind", "(Intercept) kind[q] kind[r]")]
    [InlineData("y ~ 0 + kind + C(g > 3)", "kind[p] kind[q] kind[r] C(g>3)[1]")]
    [InlineData("y ~ x:kind", "(Intercept) x:kind[p] x:kind[q] x:kind[r]")]
    [InlineData("y ~ x + x:C(b) | a", "x x:C(b)[1] x:C(b)[2]")]
    [InlineData("y ~ log( weight ) + I(x ^ 2) | 0 | endog ~ z", "(Intercept) log(weight) I(x^2) endog")]
    [InlineData("Y ~ 0 + X + w - W", "x")]
    [InlineData("y ~ 0 | kind ~ C(g > 3) + z", "kind[p] kind[q] kind[r]")]
    public void Terms_expand_as_in_R(string formula, string names) =>
        Regression.Fit(Table, formula).CoefficientNames.Should().Equal(names.Split(' '));

    [Theory]
    [InlineData("y ~ `Log Wage`")]
    [InlineData("y ~ log_wage")]
    public void A_name_with_a_space_can_be_written_two_ways(string formula) =>
        Regression.Fit(Table, formula)["log wage"].Should().Be(Regression.Fit(Table, "y ~ v")["v"]);

    [Fact]
    public void Arithmetic_has_the_usual_precedence()
    {
        Dataset data = Table.Set("byHand", row =>
            -Math.Pow(row("x"), 2) + row("w") / 2 * 3 - 1 - Math.Pow(2, Math.Pow(row("weight"), -1)) + Math.Log(1 + row("weight"))
        );
        Regression
            .Fit(data, "y ~ 0 + I(-x^2 + w/2*3 - 1 - 2^weight^-1 + log1p(weight))")
            .Coefficients.ShouldBeNear(Regression.Fit(data, "y ~ 0 + byHand").Coefficients, 1e-12);
    }

    [Fact]
    public void Lags_go_by_time_value_across_gaps_and_unsorted_rows()
    {
        Dataset data = new Dataset(
            Column.Text("firm", ["b", "a", "a", "b", "a", "a", "b"]),
            Column.Numbers("year", [2002, 2004, 2001, 2001, 2002, 2005, 2003]),
            Column.Numbers("y", [5, 7, 1, 2, 3, 11, 4])
        ).WithPanel("firm", "year");
        RegressionFit fit = Regression.Fit(data, "y ~ 0 + lag(y, 1)");
        fit.Rows.Should().Equal(0, 4, 5, 6);
        fit["lag(y,1)"].ShouldBeNear((5 * 2 + 3 * 1 + 11 * 7 + 4 * 5) / (4.0 + 1 + 49 + 25));
        Regression.Fit(data, "y ~ 0 + lead(y, 2)").Rows.Should().Equal(3, 4);
        Expect.Refused(() => Regression.Fit(data.SelectRows([0, 1, 2, 3, 0]), "y ~ lag(y)"), "Rows 1 and 5*firm 'b'*year 2002*");
    }

    [Theory]
    [InlineData(1, 31)]
    [InlineData(3, 1)]
    [InlineData(12, 15)]
    public void Dates_lag_at_their_own_frequency(int months, int day)
    {
        int[] periods = [0, 1, 2, 4, 5];
        Dataset data = new Dataset(
            Column.Numbers("unit", periods.Select(_ => 1)),
            Column.Numbers("y", [1, 3, 2, 7, 5]),
            Column.Dates("date", periods.Select(period => (DateTime?)new DateTime(2000, 1, day).AddMonths(months * period)))
        ).WithPanel("unit", "date");
        Regression.Fit(data, "y ~ 0 + lag(y)").Rows.Should().Equal(1, 2, 4);
    }

    [Theory]
    [InlineData("", "*expected a column name*")]
    [InlineData("y ~ (x > 3)", "*at '> 3)'*inside I()*")]
    [InlineData("y x", "*expected '~'*")]
    [InlineData("y ~ x +", "*at its end*")]
    [InlineData("y ~ x^2", "*I(x^2)*")]
    [InlineData("y ~ x | a | b", "*expected '~'*")]
    [InlineData("y ~ wage", "*no column 'wage'*'x'*")]
    [InlineData("y ~ sin(x)", "*'sin(x)' is not a known function*")]
    [InlineData("y ~ log(x)", "*'log(x)' is infinite or undefined*row*")]
    [InlineData("kind ~ x", "*'kind' must hold numbers*row 1*")]
    [InlineData("y ~ lag(y)", "*WithPanel*")]
    [InlineData("y ~ C(x):C(w)", "*limits*'|'*")]
    [InlineData("y ~ x*w*v*z*z2*a*b*g*east*north*unit*endog", "*expands to more than*")]
    public void A_bad_formula_names_its_fault(string formula, string message) =>
        Expect.Refused(() => Regression.Fit(Table, formula), message);

    [Theory]
    [InlineData("(")]
    [InlineData("log(")]
    [InlineData("-")]
    [InlineData("x+")]
    [InlineData("x^")]
    public void Deep_nesting_cannot_overflow_the_stack(string piece) =>
        Expect.Refused(() => Regression.Fit(Table, "y ~ I(" + string.Concat(Enumerable.Repeat(piece, 4000))), "*nested more than*");

    [Fact]
    public void Mutated_formulas_fit_or_are_refused_as_bad_input()
    {
        const string Symbols = "~|+-*:^()`,.01e xI\0";
        var random = new Random(1);
        int refused = 0;
        for (int trial = 0; trial < 3000; trial++)
        {
            char[] text = [.. "y ~ x + log(weight) + I(w^2) + a:b + C(kind) | g | endog ~ z"];
            for (int edit = random.Next(3); edit >= 0; edit--)
                text[random.Next(text.Length)] = Symbols[random.Next(Symbols.Length)];
            try
            {
                Regression.Fit(Table, new string(text)).Coefficients.Should().OnlyContain(value => double.IsFinite(value));
            }
            catch (InvalidInputException)
            {
                refused++;
            }
        }

        refused.Should().BeInRange(2000, 2999);
    }
}
