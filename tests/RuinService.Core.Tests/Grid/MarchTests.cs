using RuinService.Core.Distributions;
using RuinService.Core.Engines;
using RuinService.Core.Engines.Grid;
using RuinService.Core.Engines.Simulation;
using RuinService.Core.Models;
using RuinService.Core.Questions;
using static RuinService.Core.Tests.Grid.GridChecks;

namespace RuinService.Core.Tests.Grid;

public class MarchTests
{
    private static readonly Accuracy Default = new(1e-6, 1e-10);
    private static readonly Distribution ThreeLosses = Distribution.Empirical([0.5, 0.75, 2]);

    // At the premium 1.25 and the horizon 1, the heights 0.75 and 1.25 lie on kinks.
    [Theory]
    [InlineData(1.25, 1)]
    [InlineData(1.3713, 0.61)]
    [InlineData(2, 0.02)]
    public void Solve_ClaimsOnALattice_MatchesTheRecursion(double premium, double horizon)
    {
        Problem problem = Pose(new CramerLundbergModel(premium, 1, ThreeLosses), 0, 0.75, 1.25, 2, 2.345) with { Horizon = horizon, Payoffs = EveryKind[1..4], Discount = 0.1, Accuracy = Default };

        AssertMeets(March(problem), LatticeRecursion.TrySolve(problem, SourcesOf(problem), new SolveContext()));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Solve_ExcessOfLossInAlikeStatesOrLayers_MatchesSeal(bool modulated)
    {
        Distribution law = Distribution.Exponential(1).Limited(2);
        RiskModel model = modulated
            ? new MarkovModulatedModel([[-1, 1], [2, -2]], [new(1.2, 1, law), new(1.2, 1, law)])
            : new MultiLayerModel(RuinKind.Ordinary, [1.37], [new(1.2), new(1.2)], ClaimArrivals.Poisson(1, law));
        Problem Posed(RiskModel posed) => Pose(posed, 0, 0.8, 2, 2.8) with { Horizon = 1, Accuracy = Default };

        AssertMeets(Solve(Posed(model)), new SealSolver(Posed(new CramerLundbergModel(1.2, 1, law)), new SolveContext()).Solve());
    }

    // A smooth law leaves no kinks in time, so the inversion is sure.
    [Fact]
    public void Solve_AbsoluteRuin_MatchesTheInversion()
    {
        Problem problem = Pose(new BorrowInvestModel(1.2, 1, Distribution.Gamma(2, 2), 0.8, 0.05, 1), 0.5, 1.5, 3) with { Horizon = 2, Accuracy = Default };

        AssertMeets(March(problem), new MeshInversion(problem, new MeshSolver(problem, new SolveContext()), new SolveContext()).Solve());
    }

    [Theory]
    [InlineData("modulated", 0.6)]
    [InlineData("layers", 1)]
    [InlineData("interest", 10)]
    public void Solve_FewAtoms_MeetsTheToleranceAndMatchesSimulation(string name, double horizon)
    {
        RiskModel model = name switch
        {
            "modulated" => new MarkovModulatedModel([[-1, 1], [2, -2]], [new(2, 1, ThreeLosses), new(3, 2, ThreeLosses)]),
            "layers" => new MultiLayerModel(RuinKind.Ordinary, [2], [new(1.5), new(1.2, 0.03)], ClaimArrivals.Poisson(1, ThreeLosses)),
            _ => new BorrowInvestModel(1.2, 1, ThreeLosses, 0.5, 0.04, 2),
        };
        Problem problem = Pose(model, 1, 2.5) with { Horizon = horizon, Accuracy = Default };

        AssertMeets(Solve(problem), new SimulationEngine(new SimulationRun(200_000, 1)).Solve(problem, new SolveContext()), spread: 2);
    }

    [Fact]
    public void Solve_HeightsOutOfReach_LeavesThemToTheInversion()
    {
        Problem problem = Pose(new BorrowInvestModel(1.2, 1, Unit, 0.8, 0, 2), 0, 1.3, 1e9) with { Horizon = 0.5, Accuracy = new(1e-4, 1e-10) };
        Estimates found = Solve(problem);

        Assert.Equal([false, true, false], March(problem).Errors[0].Select(double.IsFinite));
        Assert.InRange(found.Shortfall(problem.Accuracy), 0, 1);
        Assert.Equal(1 - Math.Exp(-0.5), found.Values[0][0], found.Errors[0][0]);
    }

    private static Sources SourcesOf(Problem problem) => new MeshSolver(problem, new SolveContext()).Sources;

    private static Estimates March(Problem problem) => MarchPlan.Solve(problem, SourcesOf(problem), new SolveContext());

    private static void AssertMeets(Estimates found, Estimates reference, double spread = 1)
    {
        Assert.InRange(found.Shortfall(Default), 0, 1);
        AssertAgree(found, reference, spread);
    }
}
