using System.Globalization;

namespace ClusterInference.Data.Formulas;

/// <summary>A node of a parsed formula.</summary>
/// <param name="Code">Its canonical spelling, with backticks where a name needs them. It parses back, and tells expressions apart.</param>
internal abstract record Expression(string Code)
{
    /// <summary>The spelling without backticks, which names its coefficient.</summary>
    public virtual string Text => Code.Replace("`", "", StringComparison.Ordinal);

    /// <summary>It and every expression within it.</summary>
    public virtual IEnumerable<Expression> Nodes => [this];
}

internal sealed record Constant(string Code, double Value) : Expression(Code);

/// <summary>Text in quotes.</summary>
internal sealed record Literal(string Value) : Expression(Value.Contains('"', StringComparison.Ordinal) ? $"'{Value}'" : $"\"{Value}\"");

internal sealed record Variable(string Name) : Expression(TokenReader.IsPlainName(Name) ? Name : $"`{Name}`")
{
    public override string Text => Name;
}

/// <summary>A function, or an operator named by its symbol.</summary>
internal sealed record Call(string Code, string Function, Expression[] Arguments) : Expression(Code)
{
    /// <summary>For categories, the levels that get no dummy, if the formula names them.</summary>
    public string[] References { get; private init; } = [];

    /// <summary>A reference level is no part of a coefficient's name, so that a table can set models side by side.</summary>
    public override string Text => References.Length == 0 ? base.Text : $"{Function}({Arguments[0].Text})";

    public bool IsCategories => Function is "C" or "factor" or "as.factor" or "i";

    public bool IsComparison => Function is "<" or "<=" or ">" or ">=" or "==" or "!=";

    /// <summary>Whether it compares a comparison, as a &lt; x &lt; b does.</summary>
    public bool IsChain => this is { IsComparison: true, Arguments: [Call { IsComparison: true }, _] };

    public bool IsShift => Function is "lag" or "l" or "lead" or "f";

    /// <summary>For a shift, how many periods back it reads; a lead is negative.</summary>
    public double Lag => (Function is "lag" or "l" ? 1 : -1) * (Arguments is [_, Constant given] ? given.Value : 1);

    public override IEnumerable<Expression> Nodes => [this, .. Arguments.SelectMany(argument => argument.Nodes)];

    public static Call Categories(string function, Expression[] arguments, string[] references)
    {
        string levels = string.Join(
            ", ",
            references.Select(level => double.TryParse(level, CultureInfo.InvariantCulture, out _) ? level : new Literal(level).Code)
        );
        string reference = references.Length switch
        {
            0 => "",
            1 => $", ref = {levels}",
            _ => $", ref = c({levels})",
        };
        return new($"{function}({string.Join(", ", arguments.Select(argument => argument.Code))}{reference})", function, arguments)
        {
            References = references,
        };
    }
}
