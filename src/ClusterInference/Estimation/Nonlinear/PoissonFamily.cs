using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace ClusterInference.Estimation.Nonlinear;

/// <summary>μ = exp(η) and ℓ = yη − μ − log y!. So s = y − μ and h = μ.</summary>
internal sealed class PoissonFamily : Family
{
    public override string Label => "Poisson";

    public override string OutcomeRule => "Poisson needs an outcome of zero or more. Correct those values, or fit a linear model.";

    public override bool ToleratesManyEffects => true;

    // Multiplying the outcome by any number moves the constant alone.
    public override bool SlopesDependOnLevel => false;

    public override bool Accepts(double outcome) => outcome >= 0;

    public override int Side(double outcome) => outcome == 0 ? -1 : 0;

    public override double Link(double mean) => Math.Log(mean);

    public override double Residual(double outcome, double index) => outcome - Math.Exp(index);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override (double Score, double Weight, double LogLikelihood) At(double outcome, double index)
    {
        double mean = Math.Exp(index);
        return (outcome - mean, mean, outcome * index - mean);
    }

    public override double LogLikelihoodConstant(double outcome) => -SpecialFunctions.GammaLn(outcome + 1);
}
