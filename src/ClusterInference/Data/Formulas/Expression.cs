namespace ClusterInference.Data.Formulas;

/// <summary>A node of a parsed formula. <paramref name="Text"/> is its canonical spelling, which names its coefficient.</summary>
internal abstract record Expression(string Text);

internal sealed record Constant(string Text, double Value) : Expression(Text);

internal sealed record Variable(string Name) : Expression(Name);

/// <summary>A function, or an operator named by its symbol.</summary>
internal sealed record Call(string Text, string Function, Expression[] Arguments) : Expression(Text);
