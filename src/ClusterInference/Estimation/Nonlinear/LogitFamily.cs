using System.Runtime.CompilerServices;

namespace ClusterInference.Estimation.Nonlinear;

/// <summary>μ = 1 / (1 + exp(−η)), and ℓ is log μ for a 1 and log(1 − μ) for a 0. So s = y − μ and h = μ(1 − μ).</summary>
internal sealed class LogitFamily : Family
{
    public override string Label => "Logit";

    public override string OutcomeRule =>
        "Logit needs an outcome of 0 or 1. Write a comparison, such as I(y > 0); for a count or a share, use Poisson or a linear model.";

    public override bool ToleratesManyEffects => false;

    public override bool SlopesDependOnLevel => true;

    public override bool Accepts(double outcome) => outcome is 0 or 1;

    public override int Side(double outcome) => outcome == 0 ? -1 : 1;

    public override double Link(double mean) => Math.Log(mean / (1 - mean));

    public override double Residual(double outcome, double index) => At(outcome, index).Score;

    // Everything comes from exp(−|η|), which cannot overflow, and the chance of the other outcome is never taken from 1.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override (double Score, double Weight, double LogLikelihood) At(double outcome, double index)
    {
        int side = Side(outcome);
        double margin = side * index;
        double odds = Math.Exp(-Math.Abs(index));
        double likelier = 1 / (1 + odds);
        double otherOutcome = margin >= 0 ? odds * likelier : likelier;
        return (side * otherOutcome, odds * likelier * likelier, Math.Min(0, margin) + Math.Log(likelier));
    }

    public override double LogLikelihoodConstant(double outcome) => 0;
}
