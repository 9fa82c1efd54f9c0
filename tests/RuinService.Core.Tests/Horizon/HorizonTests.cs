using MathNet.Numerics;
using RuinService.Core.Distributions;
using RuinService.Core.Engines;
using RuinService.Core.Engines.FirstPassage;
using RuinService.Core.Engines.Grid;
using RuinService.Core.Models;
using RuinService.Core.Questions;
using RuinService.Core.Tests.Pricing;

namespace RuinService.Core.Tests.Horizon;

/// <summary>ψ(u, T) through the engines.</summary>
public sealed class HorizonTests
{
    private readonly RuinSolver _solver = new();

    [Theory]
    [InlineData("classical")]
    [InlineData("pareto")]
    [InlineData("atoms")]
    [InlineData("volatile")]
    [InlineData("renewal")]
    [InlineData("dependent")]
    [InlineData("modulated")]
    [InlineData("bond")]
    [InlineData("dividends")]
    [InlineData("investing")]
    public void RuinProbability_LongerHorizons_RisesToTheUltimateValue(string name)
    {
        double[] values = [.. new[] { 1e-9, 0.5, 1, 3, 20, 1e12 }.Select(horizon => Ruin(Portfolios.Named(name), 2, horizon))];

        Assert.All(values.Zip(values.Skip(1)), pair => Assert.True(pair.First < pair.Second));
        Portfolios.AssertClose(Ruin(Portfolios.Named(name), 2, null), values[^1], 1e-6);
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1e-200)]
    public void RuinProbability_VeryShortHorizon_IsTheChanceOfOneLargeClaim(double horizon)
    {
        Portfolios.AssertClose(horizon * Math.Pow(1.5 / 5.5, 2.5), Ruin(Portfolios.Named("pareto"), 4, horizon), 1e-6);
        Portfolios.AssertClose(horizon * Math.Exp(-16), Ruin(Portfolios.Named("investing"), 4, horizon), 1e-6);
    }

    [Fact]
    public void RuinProbability_DeterministicWaits_StepsAtEachClaim()
    {
        var model = new SparreAndersenModel(12, Distribution.Deterministic(0.1), Portfolios.Unit);

        // The second claim ruins if the first, of size x ≤ 2.2, does not and the two exceed 3.4.
        Assert.Equal(0, Ruin(model, 1, 0.099));
        Portfolios.AssertClose(Math.Exp(-2.2), Ruin(model, 1, 0.199), 1e-6);
        Portfolios.AssertClose(Math.Exp(-2.2) + (2.2 * Math.Exp(-3.4)), Ruin(model, 1, 0.2), 1e-6);
    }

    [Fact]
    public void RuinProbability_TwelveThousandClaimsWithoutNetProfit_MatchesTheBallotTheorem()
    {
        // From a surplus of 0 the chance to survive is E[(1 − S/cT)₊], with S a Poisson mixture of gamma laws.
        const double Claims = 12_000, Premium = 11_900;
        double survival = Enumerable.Range(11_000, 2000).Sum(n => Math.Exp((n * Math.Log(Claims)) - Claims - SpecialFunctions.FactorialLn(n))
            * (SpecialFunctions.GammaLowerRegularized(n, Premium) - (n / Premium * SpecialFunctions.GammaLowerRegularized(n + 1, Premium))));

        Portfolios.AssertClose(1 - survival, Ruin(new CramerLundbergModel(Premium, Claims, Portfolios.Unit), 0, 1), 1e-7);
    }

    [Fact]
    public void RuinProbability_OneSurplusBeyondUnderflow_SimulatesOnlyThatOne()
    {
        var model = new CramerLundbergModel(1.5, 1, Portfolios.Unit);

        CurveSet answer = _solver.RuinProbability(model, [2, 1500], new() { Horizon = 70, AbsoluteTolerance = 0, Paths = 1000, Seed = 1 });

        Assert.Equal(1, answer.Simulation.Seed);
        Assert.Equal([Ruin(model, 2, 70), 0], answer.Curves[0].Values, (expected, actual) => Math.Abs(expected - actual) <= 1e-6 * expected);
        Assert.InRange(answer.Curves[0].Errors[0], 0, 1e-6);
    }

    // The weights of a bump's sum cancel, and the inversion magnifies that noise. The grid takes the law itself.
    [Theory]
    [InlineData(1.9, 1e-7)]
    [InlineData(2.8, 1e-7)]
    [InlineData(3.7, 1e-6)]
    public void Solve_WeibullBump_AgreesWithTheGridWithinTheErrors(double shape, double tolerance)
    {
        var process = new CramerLundbergModel(1.2, 1, Distribution.Weibull(shape, 1)).Lower();
        var problem = new Problem(process, [0, 2, 5], [Payoff.Ruin], [[1]], 0, 20, new Accuracy(tolerance, 0));

        Estimates sums = new LadderEngine().Solve(problem, new SolveContext()), grid = new GridEngine().Solve(problem with { Accuracy = new Accuracy(1e-9, 0) }, new SolveContext());

        Assert.InRange(sums.Shortfall(problem.Accuracy), 0, 1);
        Assert.All(Enumerable.Range(0, 3), i => Assert.Equal(grid.Values[0][i], sums.Values[0][i], grid.Errors[0][i] + sums.Errors[0][i]));
    }

    private double Ruin(RiskModel model, double surplus, double? horizon)
    {
        CurveSet answer = _solver.RuinProbability(model, [surplus], new() { Horizon = horizon, AbsoluteTolerance = 0, ByState = false });
        Assert.True(answer.ToleranceMet && answer.Simulation is null, string.Join(' ', answer.Warnings));
        return answer.Curves[0].Values[0];
    }
}
