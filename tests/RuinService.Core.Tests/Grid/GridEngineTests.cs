using MathNet.Numerics;
using RuinService.Core.Caching;
using RuinService.Core.Distributions;
using RuinService.Core.Engines;
using RuinService.Core.Engines.Grid;
using RuinService.Core.Models;
using RuinService.Core.Questions;
using static RuinService.Core.Tests.Grid.GridChecks;

namespace RuinService.Core.Tests.Grid;

public class GridEngineTests
{
    private static readonly Distribution Erlang = Distribution.Gamma(3, 3);

    private static readonly Dictionary<string, RiskModel> RationalModels = new()
    {
        ["classical"] = new CramerLundbergModel(1.25, 1, Erlang),
        ["no profit"] = new CramerLundbergModel(0.8, 1, Erlang),
        ["no drift"] = new CramerLundbergModel(1, 1, Erlang),
        ["diffusion"] = new CramerLundbergModel(1.25, 1, Erlang, 0.7),
        ["faint diffusion"] = new CramerLundbergModel(1.25, 1, Erlang, 0.001),
        ["modulated"] = new MarkovModulatedModel([[-0.2, 0.2], [1, -1]], [new(1.5, 1, Distribution.Exponential(1)), new(2, 2, Erlang)]),
        ["renewal"] = new SparreAndersenModel(1.2, Erlang, Distribution.Exponential(1)),
        ["borrowing"] = new BorrowInvestModel(1.2, 1, Erlang, 0.2, 0.05, 2),
        ["layers"] = new MultiLayerModel(RuinKind.Ordinary, [2, 7], [new(1.5), new(0.9, 0.02), new(1.3)], ClaimArrivals.Renewal(Erlang, Erlang)),
    };

    public static IEnumerable<object[]> RationalCases => RationalModels.Keys.SelectMany(name => new object[][] { [name, 0.0], [name, 0.05] });

    [Theory]
    [MemberData(nameof(RationalCases))]
    public void Solve_RationalClaims_MatchesThePhaseEngines(string name, double discount)
    {
        Problem problem = Pose(RationalModels[name], 0, 0.3, 2.5, 10, 40) with { Payoffs = [.. EveryKind, new() { Cause = RuinCause.Claim }], Discount = discount };
        Estimates found = Solve(problem), reference = EngineChoice.Solve(problem with { Accuracy = new(1e-8, 0) }, SolveMethod.Auto, new SimulationRun(1, 1), new SolveContext());

        Assert.NotEqual(GridEngine.Method, reference.Method);
        Assert.InRange(found.Shortfall(problem.Accuracy), 0, 1);
        AssertAgree(found, reference);
    }

    // Erlang's series, for any atoms: 1 − ψ(u) = (1 − ρ)·Σₙ E[(−β(u − Sₙ))ⁿ·e^(β(u − Sₙ)); Sₙ ≤ u]/n!, with β = λ/c.
    [Theory]
    [InlineData(1, 1e-11)]
    [InlineData(2, 1e-9)]
    [InlineData(7, 1e-6)]
    [InlineData(40, 1e-6)]
    [InlineData(300, 1e-6)]
    public void Solve_AtomsOffAnyGrid_MatchesErlangsSeries(int atoms, double tolerance)
    {
        double[] losses = Losses(atoms, atoms);
        double beta = 0.8 / losses.Average(), top = (atoms < 10 ? 6 : atoms < 100 ? 3.9 : 2.9) * losses.Min();
        double Series(double rest, int n) => (Math.Pow(-beta * rest, n) * Math.Exp(beta * rest) / SpecialFunctions.Factorial(n))
            + (losses.Where(loss => loss <= rest).Sum(loss => Series(rest - loss, n + 1)) / atoms);

        double[] heights = [.. Even(0, top, 41).Concat(losses.Where(loss => loss < top).Take(20)).Order().Distinct()];
        Problem problem = Pose(new CramerLundbergModel(1 / beta, 1, Distribution.Empirical(losses)), heights) with { Accuracy = new(tolerance, 0) };

        AssertSolves(problem, u => 1 - (0.2 * Series(u, 0)), 1e-13);
    }

    // Beyond a few claims ψ(u) is Cramér's C·e^(−Ru) to rounding, with C = (c − λ)/(λe^R − c) for unit claims.
    [Fact]
    public void Solve_LightFarTail_KeepsRelativeAccuracy()
    {
        const double Root = 0.5;
        double premium = (Math.Exp(Root) - 1) / Root;

        AssertSolves(Pose(new CramerLundbergModel(premium, 1, Unit), 40, 333.3, 1200, 1e9), u => (premium - 1) / (Math.Exp(Root) - premium) * Math.Exp(-Root * u), 0);
    }

    // ψ(u) = λ·E[(X − u)⁺]/(c − λμ), to within a relative u^(1 − shape) or 1/u.
    [Fact]
    public void Solve_ParetoAtLargeSurplus_MatchesTheSubexponentialAsymptote()
    {
        Problem problem = Pose(new CramerLundbergModel(2, 1, Distribution.ParetoTypeOne(3, 1)), 1e9, 1e12);
        Estimates found = Solve(problem);

        Assert.InRange(found.Shortfall(problem.Accuracy), 0, 1);
        Assert.All(problem.Heights, (u, i) => Assert.Equal(1, found.Values[0][i] * u * u, 1e-7));
    }

    // From no capital P(ruin, deficit > y) = (λ/c)·E[(X − y)⁺], which weighs the whole tail.
    [Theory]
    [InlineData(1.02)]
    [InlineData(2.5)]
    public void Solve_ParetoFromZero_GivesTheLadderHeightLaw(double shape)
    {
        Problem problem = Pose(new CramerLundbergModel(60, 1, Distribution.ParetoTypeOne(shape, 1)), 0) with { Payoffs = [new() { DeficitAbove = 5 }] };

        AssertSolves(problem, _ => Math.Pow(5, 1 - shape) / (shape - 1) / 60, 1e-15);
    }

    // Absolute ruin from a height x is P(Z > x) for the discounted claims Z. With unit claims Z has Dickman's law: P(Z ≤ x) = e^(−γθ)·x^θ/Γ(θ + 1) up to 1.
    [Theory]
    [InlineData(0.1)]
    [InlineData(1)]
    [InlineData(2.5)]
    public void Solve_AtTheSingularRuinLevel_MatchesDickmansLaw(double theta) => AssertSolves(
        Pose(new BorrowInvestModel(1.2, theta, Unit, 1, 1), 0, 1e-12, 1e-4, 0.3, 0.999, 1),
        x => 1 - (Math.Exp(-Constants.EulerMascheroni * theta) * Math.Pow(x, theta) / SpecialFunctions.Gamma(theta + 1)),
        1e-14);

    // Z has the cumulants θ/k. Edgeworth's series to the second order is off by about θ^(−3/2), here 1e-8.
    [Fact]
    public void Solve_RealPortfolio_MatchesEdgeworthsSeries()
    {
        const double Theta = 5000 / 0.03;
        double deviation = Math.Sqrt(Theta / 2), skew = Theta / 3 / Math.Pow(deviation, 3), kurtosis = 1 / Theta;
        double Tail(double z) => (SpecialFunctions.Erfc(z / Constants.Sqrt2) / 2) + (Math.Exp(-z * z / 2) / Constants.Sqrt2Pi
            * ((skew / 6 * ((z * z) - 1)) + (kurtosis / 24 * z * ((z * z) - 3)) + (skew * skew / 72 * z * (Math.Pow(z, 4) - (10 * z * z) + 15))));

        AssertSolves(Pose(new BorrowInvestModel(5010, 5000, Unit, 0.03, 0.03), Even(Theta - (4 * deviation), Theta + (4 * deviation), 17)), x => Tail((x - Theta) / deviation), 1e-8);
    }

    // Waller (2026), MSc thesis, University of Bern.
    [Fact]
    public void Solve_ParetoWithDiffusion_MatchesWaller()
    {
        Problem problem = Pose(new CramerLundbergModel(1, 1, Distribution.ParetoTypeOne(1.5, 7.0 / 36), Math.Sqrt(0.4)), 1, 10);

        AssertSolves(problem, u => u == 1 ? 0.4126252677 : 0.1310552067, 1e-9);
        AssertSolves(problem with { Payoffs = [new() { Cause = RuinCause.Oscillation }] }, u => u == 1 ? 0.08984694052 : 0.003183585906, 1e-9);
    }

    [Fact]
    public void Solve_IdenticalStates_GiveTheClassicalModelFarIntoAHeavyTail()
    {
        Distribution law = Distribution.Mixture([(0.5, Distribution.ParetoTypeOne(1.5, 0.3)), (0.5, Distribution.Uniform(0.5, 1.5))]);
        Problem Ask(RiskModel model) => Pose(model, 0, 0.4, 50, 1e8) with { Payoffs = EveryKind[..3] };
        Problem problem = Ask(new MarkovModulatedModel([[-30, 30], [50, -50]], [new(1.2, 1, law), new(1.2, 1, law)]));
        Estimates found = Solve(problem);

        Assert.InRange(found.Shortfall(problem.Accuracy), 0, 1);
        AssertAgree(found, Solve(Ask(new CramerLundbergModel(1.2, 1, law))));
    }

    [Theory]
    [InlineData(1e-9, 1e5)]
    [InlineData(3e11, 1e-4)]
    public void Solve_OtherUnits_GiveTheSameValues(double money, double time)
    {
        static Estimates In(double money, double time) => Solve(Pose(
            new BorrowInvestModel(1.4 * money / time, 1 / time, Distribution.Lognormal(Math.Log(money), 1).Limited(2 * money), 0.1 / time, 0.02 / time, money),
            [.. Even(0, 30 * money, 7)]));

        AssertAgree(In(money, time), In(1, 1));
    }

    // With exponential claims the deficit is exponential too, and ruin is certain. The surplus hovers at the threshold for about e⁶⁷ claims first.
    [Fact]
    public void Solve_SurplusTrappedBetweenLayers_StatesAnErrorThatCoversTheLoss()
    {
        var model = new MultiLayerModel(RuinKind.Ordinary, [200], [new(1.5), new(0.8)], ClaimArrivals.Poisson(1, Distribution.Exponential(1)));
        Estimates found = Solve(Pose(model, 100) with { Payoffs = [new() { DeficitAbove = 1 }], Accuracy = new(1e-6, 1e-10) });

        Assert.Equal(Math.Exp(-1), found.Values[0][0], found.Errors[0][0]);
    }

    [Fact]
    public void Solve_SecondQuestionOnAModel_HitsTheCache()
    {
        var cache = new FactorisationCache(1 << 26);
        Problem Fresh(params double[] heights) => Pose(new CramerLundbergModel(1.3, 1, Distribution.Empirical(Losses(500, 1))), heights);
        SolveContext first = new(cache), second = new(cache);

        new GridEngine().Solve(Fresh(0, 10), first);
        new GridEngine().Solve(Fresh(3, 70) with { Payoffs = EveryKind, Discount = 0.1, Accuracy = new(1e-4, 1e-10) }, second);

        Assert.Equal((false, true), (first.CacheHit, second.CacheHit));
    }

    [Fact]
    public void Solve_EqualLawsAsOneObjectOrTwo_ShareAMesh()
    {
        var cache = new FactorisationCache(1 << 26);
        Estimates With(Distribution second) => new GridEngine().Solve(
            Pose(new MarkovModulatedModel([[-1, 1], [2, -2]], [new(2, 1, Unit), new(3, 2, second)]), 1), new SolveContext(cache));

        AssertAgree(With(Unit), With(Distribution.Deterministic(1)));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(1.0)]
    public void Solve_SizesAtTheEndsOfDoublePrecision_AreRefused(double? horizon)
    {
        Problem[] problems =
        [
            Pose(new CramerLundbergModel(1.5, 1, Distribution.Deterministic(0.9)), 1, 1.7e308),
            Pose(new BorrowInvestModel(1, 1, Distribution.Uniform(0.2, 1), 0.1, 0.05, 1.7e308), 1),
            Pose(new CramerLundbergModel(1e-300, 1, Distribution.Deterministic(5e-324)), 0),
        ];

        Assert.All(problems, problem => Assert.Throws<UnanswerableException>(() => Solve(problem with { Horizon = horizon })));
    }

    [Fact]
    public void Solve_Cancelled_Throws() => Assert.Throws<OperationCanceledException>(
        () => new GridEngine().Solve(Pose(new CramerLundbergModel(1.25, 1, Unit), 1), new SolveContext(cancellation: new CancellationToken(true))));

    [Fact]
    public void Obstacle_GeneralWaitsOrPayments_SaysWhatWorks()
    {
        RiskModel[] models = [new SparreAndersenModel(2, Distribution.Lognormal(0, 1), Unit), new CatBondModel([new(2, Unit)], [[1]], [[0]], [[0.5]])];

        Assert.All(models, model => Assert.Matches("markov-modulated.*simulation", new GridEngine().Obstacle(Pose(model, 1))));
    }
}
