using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using RuinService.Core.Distributions;
using RuinService.Core.Models;
using RuinService.Core.Questions;

namespace RuinService.Core.Tests.Horizon;

public sealed class NarrowClaimTests
{
    // Takács: 1 − ψ(0, T) = E[(cT − S(T))₊]/(cT). Claims of nearly one size leave ripples in T that the first terms of the series do not show.
    [Theory]
    [InlineData(30, 10)]
    [InlineData(100, 30)]
    [InlineData(150.5, 30)]
    [InlineData(400, 70)]
    public void RuinProbability_NarrowGammaClaims_MatchesTakacs(double shape, double horizon)
    {
        double income = 1.2 * horizon;
        double Below(double order) => SpecialFunctions.GammaLowerRegularized(order, shape * income);
        double survival = Math.Exp(-horizon) + Enumerable.Range(1, 200).Sum(n => Poisson.PMF(horizon, n) * (Below(n * shape) - (n * Below((n * shape) + 1) / income)));

        CurveSet answer = new RuinSolver().RuinProbability(new CramerLundbergModel(1.2, 1, Distribution.Gamma(shape, shape)), [0], new SolveOptions { Horizon = horizon });

        Honest.Matches([1 - survival], answer.Curves[0], 1e-6, referenceError: 1e-10);
    }
}
