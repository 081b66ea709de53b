using ClusterInference.Estimation.Nonlinear;
using MathNet.Numerics.Distributions;

namespace Manual;

internal sealed class ProbitFamily : Family
{
    public override string Label => "Probit";
    public override string OutcomeRule => "Probit needs an outcome of 0 or 1.";
    public override bool ToleratesManyEffects => false;
    public override bool SlopesDependOnLevel => true;

    // In the normal's tail a step is about 1/η, and a row's weight is lost in rounding by η = 12.
    public override double TailStep => 1.0 / 12;

    public override bool Accepts(double outcome) => outcome is 0 or 1;

    public override int Side(double outcome) => outcome == 0 ? -1 : 1;

    public override double Link(double mean) => Normal.InvCDF(0, 1, mean);

    public override double Residual(double outcome, double index) => outcome - Normal.CDF(0, 1, index);

    public override (double Score, double Weight, double LogLikelihood) At(double outcome, double index)
    {
        double margin = Side(outcome) * index;
        double chance = Normal.CDF(0, 1, margin);
        double ratio = Normal.PDF(0, 1, margin) / chance;
        return (Side(outcome) * ratio, ratio * (ratio + margin), Math.Log(chance));
    }

    public override double LogLikelihoodConstant(double outcome) => 0;
}
