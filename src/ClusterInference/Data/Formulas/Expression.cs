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

internal sealed record Variable(string Name) : Expression(TokenReader.IsPlainName(Name) ? Name : $"`{Name}`")
{
    public override string Text => Name;
}

/// <summary>A function, or an operator named by its symbol.</summary>
internal sealed record Call(string Code, string Function, Expression[] Arguments) : Expression(Code)
{
    public bool IsCategories => Function is "C" or "factor" or "as.factor" or "i";

    public bool IsComparison => Function is "<" or "<=" or ">" or ">=" or "==" or "!=";

    public bool IsShift => Function is "lag" or "l" or "lead" or "f";

    /// <summary>For a shift, how many periods back it reads; a lead is negative.</summary>
    public double Lag => (Function is "lag" or "l" ? 1 : -1) * (Arguments is [_, Constant given] ? given.Value : 1);

    public override IEnumerable<Expression> Nodes => [this, .. Arguments.SelectMany(argument => argument.Nodes)];
}
