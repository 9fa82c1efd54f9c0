using RuinService.Core.Distributions;
using RuinService.Core.Engines;
using RuinService.Core.Engines.FirstPassage;
using RuinService.Core.Engines.Layers;
using RuinService.Core.Models;
using RuinService.Core.Processes;
using RuinService.Core.Questions;

namespace RuinService.Core.Tests.Layers;

public class LayeredEngineTests
{
    private static readonly Dictionary<string, Arrivals> Portfolios = new()
    {
        ["Erlang-100 claims"] = MarkovArrivals.Poisson(1, Distribution.Gamma(100, 100)),
        ["Erlang-20 waits"] = Layered.Renewal(Distribution.Gamma(20, 20), Distribution.Gamma(3, 3)),
        ["cyclic phases"] = Layered.Renewal(
            Distribution.MatrixExponential([41], [1, 3, 43, 41]), Distribution.PhaseType([0.6, 0.3, 0.1], [[-4, 3.5, 0], [0, -5, 4], [2, 0, -3]])),
        ["lognormal waits"] = Layered.Renewal(Distribution.Lognormal(0, 1), Distribution.Gamma(3, 3)),
        ["Pareto claims"] = MarkovArrivals.Poisson(1, Distribution.Lomax(2.5, 1.5)),
        ["two states"] = Layered.Ring(2),
        ["five states"] = Layered.Ring(5),
    };

    [Theory]
    [InlineData("Erlang-100 claims", 1.2, 0, 0, null)]
    [InlineData("Erlang-20 waits", 1.2, 0, 0, null)]
    [InlineData("Erlang-20 waits", 0.8, 0, 1, null)]
    [InlineData("cyclic phases", 1.3, 0.01, 2, null)]
    [InlineData("cyclic phases", 1.3, 0, 0, 5.0)]
    [InlineData("lognormal waits", 1.2, 0, 0, null)]
    [InlineData("Pareto claims", 1.2, 0, 0, null)]
    [InlineData("two states", 1.002, 0, 0, null)]
    [InlineData("two states", 0.9, 0, 1, null)]
    [InlineData("two states", 1.3, 0, 0, 10.0)]
    [InlineData("five states", 1.01, 0, 0, null)]
    [InlineData("five states", 1.3, 0.02, 1, null)]
    [InlineData("five states", 1.3, 0, 0, 2.0)]
    public void Solve_AlikeLayers_MatchesFirstPassage(string portfolio, double premiumFactor, double discount, int power, double? horizon)
    {
        Arrivals arrivals = Portfolios[portfolio];
        double c = premiumFactor * arrivals.Outgo;
        Problem Ask(double tolerance, params double[] triples) => Layered.Ruin(arrivals, Layered.Rule(arrivals.StateCount, triples), [0, 0.5, 1, 3, 20], tolerance) with
        {
            Payoffs = [new Payoff { SurplusPower = power, DeficitPower = power }],
            Starts = [[.. arrivals.Start.Select((_, state) => state + 1 == arrivals.StateCount ? 1.0 : 0)]],
            Discount = discount,
            Horizon = horizon,
        };

        double tolerance = horizon is null ? 1e-8 : 1e-5;
        Estimates expected = new LadderEngine().Solve(Ask(tolerance / 100, 0, c, 0), new SolveContext());
        Layered.AssertAgrees(Ask(tolerance, 0, c, 0, 1.3, c, 0, 7, c, 0), expected.Values[0], tolerance / 100);
    }

    // States that all have the same claims are the Poisson process, however fast they switch.
    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void Solve_AlikeStatesAroundALosingLayer_MatchesPoisson(int states)
    {
        double[] triples = [0, 2, 0, 120, 0.5, 0, 179, 1.5, 0.01], heights = [0, 60, 150, 200];
        var moves = Enumerable.Range(0, states).SelectMany(i => new Transition[] { new(i, (i + 1) % states, 1e6), new(i, i, 1, Distribution.Exponential(1)) });
        Problem problem = Layered.Ruin(MarkovArrivals.Of(states, moves, null, "d0"), Layered.Rule(states, triples), heights, 1e-9);
        Layered.AssertAgrees(problem, ExponentialClaims.Ruin(Layered.Rule(1, triples), 1, 1, heights), 1e-12);
    }

    [Theory]
    [InlineData(0.8)]
    [InlineData(3)]
    public void RuinProbability_ParetoClaimsWithInterest_MatchesSchmidlisInversion(double shape)
    {
        var model = new BorrowInvestModel(2.2, 0.5, Distribution.Lomax(shape, 2), 0.1, 0.1);
        CurveSet layered = new RuinSolver().RuinProbability(model, [-15, 0, 200]);
        Curve found = layered.Curves[0], expected = new RuinSolver().RuinProbability(model, [-15, 0, 200], new SolveOptions { Method = SolveMethod.Inversion }).Curves[0];

        Assert.Equal(("layered", true), (layered.Method, layered.ToleranceMet));
        Assert.All(expected.Values, (value, i) => Assert.Equal(value, found.Values[i], found.Errors[i] + expected.Errors[i]));
    }

    [Theory]
    [InlineData(1e100, 1e-100)]
    [InlineData(1e-9, 3e7)]
    public void Solve_OtherUnits_GivesTheSameAnswer(double money, double time)
    {
        static Problem In(double k, double t) => Layered.Ruin(
            Layered.Renewal(Distribution.Gamma(2, 2 * t), Distribution.Exponential(0.5 / k)), Layered.Rule(1, 0, 0, 0.1 * t, 20 * k, 1.5 * k * t, 0.02 * t), [0, 10 * k, 70 * k], 1e-10) with
        {
            Discount = 0.01 * t,
        };

        Layered.AssertAgrees(In(money, time), Layered.Solve(In(1, 1)).Values[0], 1e-12);
    }

    [Fact]
    public void Severity_AfterRuinProbabilityOnTheSameModel_DoesNotFactoriseAgain()
    {
        var solver = new RuinSolver();
        static BorrowInvestModel Model() => new(12, 2, Distribution.Gamma(3, 0.6), 0.095, 0.058, 40);

        Assert.False(solver.RuinProbability(Model(), [0, 10]).CacheHit);
        Assert.True(solver.RuinProbability(Model(), [-126, 3, 300]).CacheHit);
        Assert.True(solver.Severity(Model(), [-20, 60], [1, 25]).CacheHit);
    }

    [Fact]
    public void RuinProbability_FarTailAfterACachedSweep_MatchesAFreshSolver()
    {
        var solver = new RuinSolver();
        var options = new SolveOptions { AbsoluteTolerance = 0 };
        static BorrowInvestModel Model() => new(8.2, 8, Distribution.Exponential(1), 0.095, 0.058, 30);
        solver.RuinProbability(Model(), [0], options);

        double expected = new RuinSolver().RuinProbability(Model(), [800], options).Curves[0].Values[0];
        Assert.InRange(expected, 1e-290, 1e-100);
        Assert.Equal(expected, solver.RuinProbability(Model(), [800], options).Curves[0].Values[0]);
    }

    [Fact]
    public void RuinProbability_ReserveThinnerThanRounding_IsThatOfNoReserve()
    {
        static double With(double reserve) => new RuinSolver().RuinProbability(new BorrowInvestModel(2.4, 2, Distribution.Exponential(1), 0.095, 0.058, reserve), [1]).Curves[0].Values[0];
        Assert.Equal(With(0), With(1e-16), 1e-12);
    }

    [Fact]
    public void Obstacle_WaitsWithAnAtom_SaysWhatWorks()
    {
        Problem problem = Layered.Ruin(Layered.Renewal(Distribution.Deterministic(1), Distribution.Exponential(1)), Layered.Rule(1, 0, 2, 0.1), [0], 1e-6);
        Assert.Contains("simulation", new LayeredEngine().Obstacle(problem));
    }
}
