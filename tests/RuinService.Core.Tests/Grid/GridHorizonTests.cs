using RuinService.Core.Distributions;
using RuinService.Core.Engines;
using RuinService.Core.Engines.Grid;
using RuinService.Core.Engines.Simulation;
using RuinService.Core.Models;
using RuinService.Core.Questions;
using static RuinService.Core.Tests.Grid.GridChecks;

namespace RuinService.Core.Tests.Grid;

public class GridHorizonTests
{
    private static readonly Accuracy Default = new(1e-6, 1e-10);

    // De Vylder's table for unit claims, to twelve places.
    [Fact]
    public void Solve_UnitClaims_MatchesDeVylder()
    {
        double[] table = [0.765864440648, 0.039901595038, 0.000692886838, 4.740559e-06, 1.4338e-08];

        AssertSolves(Pose(new CramerLundbergModel(1.25, 1, Unit), 0, 5, 10, 15, 20) with { Horizon = 10, Accuracy = new(1e-11, 0) }, u => table[(int)u / 5], 1e-12);
    }

    // While the surplus is below the one claim size, the first claim ruins; above it, two claims are needed.
    [Theory]
    [InlineData(1e-9)]
    [InlineData(0.3)]
    public void Solve_BeforeTheFirstKink_IsTheChanceOfAClaim(double horizon) => AssertSolves(
        Pose(new CramerLundbergModel(2, 1, Distribution.Uniform(1, 1.5).Limited(1.2)), 0, 0.1, 0.39) with { Horizon = horizon },
        _ => -Numerics.Scalars.ExpMinusOne(-horizon),
        1e-15 * horizon);

    [Theory]
    [InlineData(0.02, 1.1)]
    [InlineData(7.77, 1.1)]
    [InlineData(60, 0.7)]
    public void Seal_ClaimsOnALattice_MatchesTheRecursion(double horizon, double premium)
    {
        var model = new CramerLundbergModel(premium, 1, Distribution.Empirical([0, 0.3, 0.75, 2.1], [0.125, 0.25, 0.375, 0.25]));
        Problem problem = Pose(model, 0, 0.3, 1.234, 9) with { Horizon = horizon, Accuracy = new(1e-10, 1e-14) };
        Estimates found = new SealSolver(problem, new SolveContext()).Solve();

        Assert.InRange(found.Shortfall(problem.Accuracy), 0, 1);
        AssertAgree(found, Recur(problem));
    }

    // With a discount of 0.5, what comes after time 80 is below e⁻⁴⁰.
    [Fact]
    public void Recursion_LongHorizon_GivesTheUltimatePayoffs()
    {
        Problem problem = Pose(new SparreAndersenModel(1.5, Distribution.Gamma(2, 2), Distribution.Empirical([0.5, 1, 2.5])), 0, 0.8, 4) with { Payoffs = EveryKind, Discount = 0.5, Accuracy = new(1e-9, 0) };

        AssertAgree(Recur(problem with { Horizon = 80 }), Solve(problem));
    }

    [Theory]
    [InlineData("limited", 0.5)]
    [InlineData("pareto", 3)]
    [InlineData("losses", 10)]
    public void Seal_ClaimsOffALattice_MatchesTheInversion(string name, double horizon)
    {
        Distribution law = name switch
        {
            "limited" => Distribution.Exponential(1).Limited(2),
            "pareto" => Distribution.ParetoTypeOne(1.5, 0.4),
            _ => Distribution.Empirical(Losses(400, 3)),
        };
        Problem problem = Pose(new CramerLundbergModel(1.25, 1, law), 0, 0.3, 1, 2.5, 10) with { Horizon = horizon, Accuracy = Default };
        Estimates seal = new SealSolver(problem, new SolveContext()).Solve(), inverted = Invert(problem);

        Assert.InRange(Math.Max(seal.Shortfall(Default), inverted.Shortfall(Default)), 0, 1);
        AssertAgree(seal, inverted);
    }

    [Theory]
    [InlineData(25)]
    [InlineData(300)]
    public void Inversion_ClaimsOnALattice_StatesTheRippleThatItMisses(double horizon)
    {
        Problem problem = Pose(new CramerLundbergModel(1.05, 1, Unit), 0, 5, 10.4) with { Horizon = horizon, Accuracy = new(1e-4, 1e-10) };

        AssertAgree(Invert(problem), Solve(problem));
    }

    [Fact]
    public void Solve_TwelveThousandClaimsAYear_MeetsTheTolerance()
    {
        Problem problem = Pose(new CramerLundbergModel(12_100, 12_000, Unit), 0, 100.5, 300) with { Horizon = 1, Accuracy = Default };
        Estimates found = Solve(problem);

        Assert.InRange(found.Shortfall(Default), 0, 1);
        AssertAgree(found, Invert(problem));
    }

    [Fact]
    public void Solve_RationalClaims_MatchesThePhaseEngines()
    {
        var model = new MarkovModulatedModel([[-0.2, 0.2], [1, -1]], [new(1.5, 1, Distribution.Exponential(1)), new(2, 2, Distribution.Gamma(3, 3))]);
        Problem problem = Pose(model, 0, 2.5, 25) with { Horizon = 10, Payoffs = EveryKind[..2], Discount = 0.03 };
        Estimates found = Solve(problem), reference = EngineChoice.Solve(problem with { Accuracy = new(1e-8, 0) }, SolveMethod.Auto, new SimulationRun(1, 1), new SolveContext());

        Assert.NotEqual(GridEngine.Method, reference.Method);
        Assert.InRange(found.Shortfall(problem.Accuracy), 0, 1);
        AssertAgree(found, reference);
    }

    // The density of the waits is proportional to e⁻ᵗ(1 − cos 2t), which has no phase-type form.
    [Fact]
    public void Solve_MatrixExponentialWaits_MatchesSimulation()
    {
        Distribution law = Distribution.Mixture([(0.5, Unit), (0.5, Distribution.Exponential(2))]);
        Problem problem = Pose(new SparreAndersenModel(0.9, Distribution.MatrixExponential([5], [1, 3, 7, 5]), law), 0) with { Horizon = 1.5, Accuracy = new(1e-2, 0) };

        AssertAgree(Solve(problem), new SimulationEngine(new SimulationRun(20_000, 1)).Solve(problem, new SolveContext()), spread: 2);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Solve_ExcessOfLossWithInterestOrLayers_MatchesSimulation(bool borrows)
    {
        Distribution law = Distribution.Exponential(1).Limited(2);
        RiskModel model = borrows
            ? new BorrowInvestModel(1.2, 1, law, 0.5, 0.05, 1)
            : new MultiLayerModel(RuinKind.Ordinary, [1.5], [new(1.4, 0.1), new(0.9)], ClaimArrivals.Poisson(1, law));
        Problem problem = Pose(model, 0.5, 1.9, 4) with { Horizon = 2, Payoffs = EveryKind[..2], Accuracy = new(1e-4, 1e-10) };
        Estimates found = Solve(problem);

        Assert.InRange(found.Shortfall(problem.Accuracy), 0, 1);
        AssertAgree(found, new SimulationEngine(new SimulationRun(200_000, 1)).Solve(problem, new SolveContext()), spread: 2);
    }

    [Theory]
    [InlineData(0.6)]
    [InlineData(6)]
    public void Solve_ModulatedClaimsOnALattice_MatchesSimulation(double horizon)
    {
        Distribution law = Distribution.Empirical([0.5, 0.75, 2]);
        Problem problem = Pose(new MarkovModulatedModel([[-1, 1], [2, -2]], [new(2, 1, law), new(3, 2, law)]), 1) with { Horizon = horizon, Payoffs = EveryKind[..2], Accuracy = new(1e-4, 1e-10) };
        Estimates found = Solve(problem);

        Assert.InRange(found.Shortfall(problem.Accuracy), 0, 1);
        AssertAgree(found, new SimulationEngine(new SimulationRun(200_000, 1)).Solve(problem, new SolveContext()), spread: 2);
    }

    private static Estimates Invert(Problem problem) => new MeshInversion(problem, new MeshSolver(problem, new SolveContext()), new SolveContext()).Solve();

    private static Estimates Recur(Problem problem) => LatticeRecursion.TrySolve(problem, new MeshSolver(problem, new SolveContext()).Sources, new SolveContext());
}
