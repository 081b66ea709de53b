using ClusterInference.Data.Formulas;

namespace ClusterInference.Data;

/// <summary>The part of a model's column that marks one level of a category.</summary>
/// <param name="Factor">The category, as the formula has it.</param>
/// <param name="Level">The level's label.</param>
/// <param name="References">The labels of the levels that get no dummy in this term.</param>
internal sealed record Dummy(Expression Factor, string Level, string[] References)
{
    /// <summary>The category as it is written with other reference levels, such as <c>C(rel, ref = c(-1, -7))</c>.</summary>
    public string SpellWith(IEnumerable<string> references) =>
        Factor is Call { IsCategories: true } call
            ? Call.Categories(call.Function, call.Arguments, [.. references]).Code
            : Call.Categories("C", [Factor], [.. references]).Code;
}
