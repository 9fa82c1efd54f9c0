using RuinService.Core.Distributions;
using RuinService.Core.Engines;
using RuinService.Core.Engines.FirstPassage;
using RuinService.Core.Engines.Grid;
using RuinService.Core.Models;
using RuinService.Core.Questions;

namespace RuinService.Core.Tests.Sums;

/// <summary>The sums at work, against the grid engine, which integrates the claim law itself.</summary>
public class SmoothRuinTests
{
    [Theory]
    [InlineData("pareto", 2.05)]
    [InlineData("pareto", 300)]
    [InlineData("gamma", 0.01)]
    [InlineData("gamma", 30.3)]
    [InlineData("gamma", 150.5)]
    [InlineData("lognormal", 0.05)]
    [InlineData("lognormal", 0.4)]
    [InlineData("lognormal", 4)]
    [InlineData("weibull", 0.2)]
    [InlineData("weibull", 0.99)]
    [InlineData("weibull", 2)]
    [InlineData("weibull", 20)]
    public void Solve_RuinSeverityAndPenalty_AgreeWithTheGridWithinTheErrors(string family, double shape)
    {
        Distribution law = SmoothLaws.Of(family, shape, 1000);
        double mean = law.Mean;
        var process = new CramerLundbergModel(3.6 * mean, 3, law).Lower();
        Payoff[] payoffs = [Payoff.Ruin, new() { DeficitAbove = mean / 2 }, new() { DeficitPower = 1 }];
        var ruin = new Problem(process, [0, 0.4 * mean, 3 * mean, 100 * mean], payoffs, [[1]], 0, null, new Accuracy(1e-7, 0));
        foreach (Problem problem in new[] { ruin, ruin with { Payoffs = [new() { SurplusPower = 1, DeficitDecay = 1 / mean }], Discount = 0.03 } })
        {
            Estimates sums = new LadderEngine().Solve(problem, new SolveContext());
            Estimates grid = new GridEngine().Solve(problem with { Accuracy = new Accuracy(1e-8, 0) }, new SolveContext());
            Assert.InRange(Math.Max(sums.Shortfall(problem.Accuracy), grid.Shortfall(problem.Accuracy)), 0, 1);
            for (int row = 0; row < problem.RowCount; row++)
            {
                for (int i = 0; i < problem.Heights.Length; i++)
                {
                    Assert.Equal(grid.Values[row][i], sums.Values[row][i], grid.Errors[row][i] + sums.Errors[row][i]);
                }
            }
        }
    }

    [Theory]
    [InlineData("lognormal", 1.6, 1.15)]
    [InlineData("lognormal", 1, 1.001)]
    [InlineData("pareto", 2.5, 1.05)]
    [InlineData("weibull", 0.5, 1.01)]
    public void Solve_HeavyTailsAfterBurstyWaits_AgreeWithTheGridWithinTheErrors(string family, double shape, double premium)
    {
        Distribution law = SmoothLaws.Of(family, shape, 1), wait = Distribution.Mixture([(0.01, Distribution.Exponential(0.02)), (0.99, Distribution.Exponential(1.98))]);
        var process = new SparreAndersenModel(premium * law.Mean, wait, law).Lower();
        var problem = new Problem(process, [0, 10 * law.Mean, 1000 * law.Mean], [Payoff.Ruin], [[1]], 0, null, new Accuracy(1e-8, 0));

        Estimates sums = new LadderEngine().Solve(problem, new SolveContext()), grid = new GridEngine().Solve(problem, new SolveContext());

        Assert.InRange(Math.Max(sums.Shortfall(problem.Accuracy), grid.Shortfall(problem.Accuracy) / 10), 0, 1);
        Assert.All(Enumerable.Range(0, 3), i => Assert.Equal(grid.Values[0][i], sums.Values[0][i], grid.Errors[0][i] + sums.Errors[0][i]));
    }

    // The density is unbounded at 0, which makes the first step across a threshold or a payment stiff.
    [Theory]
    [InlineData("gamma", 0.05)]
    [InlineData("weibull", 0.3)]
    public void RuinProbability_AlikeClassesWithManyTinyClaims_IsTheClassicalModel(string family, double shape)
    {
        Distribution law = SmoothLaws.Of(family, shape, 1);
        var solver = new RuinSolver();
        Curve Ruin(RiskModel model) => solver.RuinProbability(model, [0, 10 * law.Mean], Honest.Tight).Curves[0];

        Honest.Agree(Ruin(new CramerLundbergModel(1.5 * law.Mean, 1, law)), Ruin(new DependentSparreAndersenModel(1.5 * law.Mean, Distribution.Exponential(1), [1], [law, law])), 1e-10);
    }
}
