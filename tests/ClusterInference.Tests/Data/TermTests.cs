using ClusterInference.Data;
using ClusterInference.Estimation;

namespace ClusterInference.Tests.Data;

/// <summary>Reference levels, ranges of lags, prefixes, and the spellings of a coefficient.</summary>
public class TermTests
{
    private static Dataset Panel => TestData.Case("panel.csv").WithPanel("state", "year");

    [Theory]
    [InlineData("y ~ lag(y, 1:3)", "y ~ lag(y, 1) + lag(y, 2) + lag(y, 3)")]
    [InlineData("y ~ l(x, -1:1):w", "y ~ lead(x, 1):w + l(x, 0):w + l(x, 1):w")]
    [InlineData("y ~ abs(lag(x, 1:2)) - abs(lag(x, 2))", "y ~ abs(lag(x, 1))")]
    [InlineData("y ~ x + z* - z3", "y ~ x + z + z2")]
    [InlineData("y ~ z*:x | state", "y ~ z:x + z2:x + z3:x | state")]
    [InlineData("y ~ z* * x", "y ~ (z + z2 + z3) * x")]
    [InlineData("y ~ 1 | e ~ z*", "y ~ 1 | e ~ z + z2 + z3")]
    [InlineData("y ~ z*x + z *(w)", "y ~ z + x + w + z:x + z:w")]
    public void A_short_form_is_its_long_one(string written, string meant)
    {
        (RegressionFit first, RegressionFit second) = (Panel.Fit(written), Panel.Fit(meant));
        first.CoefficientNames.Should().Equal(second.CoefficientNames);
        first.Coefficients.Should().Equal(second.Coefficients);
    }

    [Theory]
    [InlineData("y ~ C(kind, ref = 'b')", "C(kind)[c]", "y ~ I(kind == 'a') + I(kind == 'c')")]
    [InlineData("y ~ C(kind, ref = b)", "factor(kind)[c]", "y ~ I(kind == 'a') + I(kind == 'c')")]
    [InlineData("y ~ 0 + C(kind, ref = 'b')", "C(kind)[c]", "y ~ 0 + I(kind == 'a') + I(kind == 'c')")]
    [InlineData("y ~ x:C(kind, ref = 'b')", "C(kind)[c]:x", "y ~ x:I(kind == 'a') + x:I(kind == 'c')")]
    [InlineData("y ~ C(min(max(rel, -2), 1), ref = c(-1, -2.0))", "C(min(max(rel, -2), 1))[1]", "y ~ I(rel == 0) + I(rel >= 1)")]
    public void A_reference_level_gets_no_dummy(string written, string last, string byHand) =>
        Panel.Fit(written)[last].ShouldBeNear(Panel.Fit(byHand).Coefficients[^1]);

    [Theory]
    [InlineData("y ~ C(rel, ref = 9)", "*no level '9'*'-4'*")]
    [InlineData("y ~ lag(x, 4:1)", "*a range runs upwards*")]
    [InlineData("y ~ lag(x, 1:999999)", "*at most 2000*")]
    [InlineData("lag(y, 1:2) ~ x", "*a range of lags*")]
    [InlineData("y ~ x* + w", "*no other*")]
    [InlineData("y ~ i(rel, -1)", "*i(rel, ref = -1)*")]
    [InlineData("y ~ q*", "*there is none*")]
    [InlineData("y ~ state[year]", "*among the absorbed effects*")]
    [InlineData("y ~ x | e[year] ~ z", "*among the absorbed effects*")]
    [InlineData("y ~ x | state[[year]]", "*C(state):year*")]
    [InlineData("y ~ x | state[kind]", "'kind' is a category*")]
    public void A_bad_term_is_refused(string formula, string pattern) => Expect.Refused(() => Panel.Fit(formula), pattern);

    [Theory]
    [InlineData("lag(y, 1)", "lag(y)")]
    [InlineData("l(y,1)", "lag(y)")]
    [InlineData("lag(y, *)", "lag(y);lag(y, 2);lag(y, 10)")]
    [InlineData("lag(y, 1:2)", "lag(y);lag(y, 2)")]
    [InlineData("l_*", "l_a")]
    [InlineData("k", "C(k)[-2];C(k)[0]")]
    [InlineData("C(k)[-*]", "C(k)[-2]")]
    [InlineData("C(k, ref = -1)[-5:5]", "C(k)[-2];C(k)[0]")]
    [InlineData("C(k):x", "x:C(k)[0]")]
    [InlineData("lag(y, 3)", "")]
    [InlineData("lag(x, -1:1)", "x;lead(x)")]
    [InlineData("C(k)[*]", "C(k)[-2];C(k)[0]")]
    [InlineData("C(k)[*]:x", "x:C(k)[0]")]
    public void A_pattern_finds_its_coefficients(string pattern, string found) =>
        string.Join(
                ';',
                TermNames.Matching(
                    ["lag(y)", "lag(y, 2)", "lag(y, 10)", "l_a", "C(k)[-2]", "C(k)[0]", "x:C(k)[0]", "x", "lead(x)", "lag(y):lag(w)"],
                    pattern
                )
            )
            .Should()
            .Be(found);
}
