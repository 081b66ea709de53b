using System.Text;
using System.Text.RegularExpressions;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Reports.Writers;

/// <summary>Escapes text so that it compiles under every LaTeX engine with no package for fonts or encodings.</summary>
internal static partial class LatexText
{
    // From α to ω and from Α to Ω. Letters that look Latin have no command, and the capitals have a gap at the final sigma.
    private static readonly string[] SmallGreek =
        @"\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o \pi \rho \varsigma \sigma \tau \upsilon \varphi \chi \psi \omega".Split(
            ' '
        );

    private static readonly string[] CapitalGreek =
        @"A B \Gamma \Delta E Z H \Theta I K \Lambda M N \Xi O \Pi P \Sigma \Sigma T \Upsilon \Phi X \Psi \Omega".Split(' ');

    public static string Words(string text) =>
        string.Concat(PlainText.Clean(text).EnumerateRunes().Select(Escape)).Replace("--", "-{}-").Replace("--", "-{}-");

    /// <summary>Our own numbers and sets, in mathematics mode.</summary>
    public static string Figure(string text)
    {
        string math = Exponent().Replace(Thousands().Replace(text.Replace("{", @"\{").Replace("}", @"\}"), "{,}"), @"\times10^{$1$2}");
        return text.Length == 0
            ? ""
            : "$"
                + math.Replace("inf", @"\infty")
                    .Replace("∞", @"\infty")
                    .Replace("U", @"\cup")
                    .Replace("∪", @"\cup")
                    .Replace("<", "{<}")
                    .Replace("%", @"\%")
                    .Replace("⟨", @"\langle ")
                    .Replace("⟩", @"\rangle")
                + "$";
    }

    private static string Escape(Rune rune) =>
        rune.Value switch
        {
            '&' or '%' or '$' or '#' or '_' or '{' or '}' => @"\" + rune,

            // At the start of a row these would be read as arguments of the line break before it.
            '[' or ']' or '*' => "{" + rune + "}",
            '\\' => @"\textbackslash{}",
            '~' => @"$\sim$",
            '^' => @"\textasciicircum{}",
            '<' => @"\textless{}",
            '>' => @"\textgreater{}",
            '|' => @"\textbar{}",
            '`' => @"\textasciigrave{}",
            '"' => @"\texttt{\char34}",
            < 128 => rune.ToString(),
            '−' => "$-$",
            '×' => @"$\times$",
            '²' => "$^2$",
            '≤' => @"$\leq$",
            '≥' => @"$\geq$",
            >= 'α' and <= 'ω' => $"${SmallGreek[rune.Value - 'α']}$",
            >= 'Α' and <= 'Ω' => $@"$\mathrm{{{CapitalGreek[rune.Value - 'Α']}}}$",
            _ when CorkCommand(rune) is { } command => $@"{{\fontencoding{{T1}}\selectfont{command}}}",
            _ when IsBuiltIn(rune) => rune.ToString(),

            // pdfLaTeX stops at a character that it has no font for, so it gets the code point; XeLaTeX and LuaLaTeX get the character.
            _ => FormattableString.Invariant($@"\ifdefined\Umathcode {rune}\else{{[U+{rune.Value:X4}]}}\fi{{}}"),
        };

    /// <summary>Letters that LaTeX's default font encoding lacks and T1 has.</summary>
    private static string? CorkCommand(Rune rune) =>
        rune.Value switch
        {
            'Ą' => @"\k{A}",
            'ą' => @"\k{a}",
            'Ę' => @"\k{E}",
            'ę' => @"\k{e}",
            'Į' => @"\k{I}",
            'į' => @"\k{i}",
            'Ų' => @"\k{U}",
            'ų' => @"\k{u}",
            'Ð' => @"\DH",
            'ð' => @"\dh",
            'Þ' => @"\TH",
            'þ' => @"\th",
            'Đ' => @"\DJ",
            'đ' => @"\dj",
            _ => null,
        };

    private static bool IsBuiltIn(Rune rune) =>
        rune.Value is >= 0xA0 and <= 0x17E
            ? !"«»ĦħĸĿŀŉŊŋŦŧ".Contains((char)rune.Value)
            : rune.IsBmp && "ȘșȚț–—‘’“”…€".Contains((char)rune.Value);

    [GeneratedRegex(@",(?=\d)")]
    private static partial Regex Thousands();

    [GeneratedRegex(@"[eE](?:\+|(-))0*(\d+)")]
    private static partial Regex Exponent();
}
