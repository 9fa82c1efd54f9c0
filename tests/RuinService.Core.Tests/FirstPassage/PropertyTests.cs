using RuinService.Core.Distributions;
using RuinService.Core.Models;
using RuinService.Core.Processes;
using RuinService.Core.Questions;
using static RuinService.Core.Distributions.Distribution;

namespace RuinService.Core.Tests.FirstPassage;

public sealed class PropertyTests
{
    private static readonly double[] Surplus = [0, 0.3, 2, 9, 30];
    private readonly RuinSolver _solver = new();

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 20)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void RuinProbability_RandomModel_FallsWithTheSurplus(int seed)
    {
        CurveSet answer = _solver.RuinProbability(Model(seed), [.. Enumerable.Range(0, 200).Select(i => i * 0.25)], Honest.Tight);

        Assert.True(answer.ToleranceMet);
        Assert.All(answer.Curves.Where(curve => curve.ClaimClass is null), curve =>
        {
            Assert.All(curve.Values, value => Assert.InRange(value, double.Epsilon, 1));
            Assert.Equal(curve.Values.OrderDescending(), curve.Values);
        });
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void GerberShiu_OtherUnitsOfMoneyAndTime_GivesTheSameAnswer(int seed)
    {
        double money = seed % 2 == 0 ? 3e9 : 7e-7, time = seed % 3 == 0 ? 365 * 86400 : 1e-4;

        Curve plain = _solver.GerberShiu(Model(seed), Surplus, 0.02, new Penalty(1, 1, 0.1, 0.2), Honest.Tight).Curves[0];
        Curve scaled = _solver.GerberShiu(Model(seed, money, time), [.. Surplus.Select(u => u * money)], 0.02 / time, new Penalty(1, 1, 0.1 / money, 0.2 / money), Honest.Tight).Curves[0];

        Honest.Matches(plain.Values.Select(value => value * money * money), scaled, 1e-9, 1e-11);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Severity_RandomModel_SplitsTheRuinProbability(int seed)
    {
        Curve ruin = _solver.RuinProbability(Model(seed), Surplus, Honest.Tight).Curves[0];
        Curve[] parts = [.. _solver.Severity(Model(seed), Surplus, [0.8], Honest.Tight).Curves.Where(curve => curve is { State: null, Deficit: not null })];

        Honest.Matches(parts[0].Values.Zip(parts[1].Values, (exceeds, within) => exceeds + within), ruin, referenceError: 1e-11);
    }

    // A decay of 1e-13 sends the question through the marked phases and the iteration, where none takes doubling or plain phases.
    [Theory]
    [MemberData(nameof(Seeds))]
    public void GerberShiu_VanishingSurplusDecay_IsTheRuinProbability(int seed) => Honest.Agree(
        _solver.RuinProbability(Model(seed), Surplus, Honest.Tight).Curves[0],
        _solver.GerberShiu(Model(seed), Surplus, 0, new Penalty(SurplusDecay: 1e-13), Honest.Tight).Curves[0],
        modelError: 1e-11);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void RuinProbability_IdenticalStatesOrClasses_GivesTheClassicalModel(int seed)
    {
        Distribution claim = Claim(new Random(seed), 1);
        double premium = 2.6 * claim.Mean;
        Curve classical = _solver.RuinProbability(new CramerLundbergModel(premium, 2, claim), Surplus, Honest.Tight).Curves[0];
        RiskModel[] disguises =
        [
            new MarkovModulatedModel([[-1, 1], [3, -3]], [new(premium, 2, claim), new(premium, 2, claim)]),
            new CatBondModel([new(premium, claim), new(premium, claim)], [[1.5, 0.5], [2, 0]], [[0, 1], [0, 0]]),
            new DependentSparreAndersenModel(premium, Exponential(2), [1e-4, 0.7], [claim, claim, claim]),
            new CramerLundbergModel(premium, 2, Mixture([(0.333333, claim), (0.666666, Mixture([(1, claim)]))])),
        ];

        Assert.All(disguises, model => Honest.Agree(classical, _solver.RuinProbability(model, Surplus, Honest.Tight).Curves[0]));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Severity_NoNetProfit_AddsUpToCertainRuin(int seed)
    {
        RiskModel model = Model(seed, loading: seed % 2 == 0 ? -0.3 : -0.001);

        CurveSet ruin = _solver.RuinProbability(model, Surplus, Honest.Tight);
        Curve[] parts = [.. _solver.Severity(model, Surplus, [0.8], Honest.Tight).Curves.Where(curve => curve is { State: null, Deficit: not null })];

        Assert.All(ruin.Curves[0].Values, value => Assert.Equal(1, value));
        Assert.Contains(ruin.Warnings, warning => warning.Contains("no net profit", StringComparison.Ordinal));
        Honest.Matches(parts[1].Values.Select(within => 1 - within), parts[0], 1e-9, 1e-10);
    }

    [Fact]
    public void RuinProbability_NoNetProfitAndClassesOutOfReach_IsStillCertain()
    {
        var model = new DependentSparreAndersenModel(1, Deterministic(1), [0.5], [Exponential(1), Lognormal(1, 1e-5)]);

        CurveSet answer = _solver.RuinProbability(model, [0, 5]);

        Assert.Equal([1, 1], Assert.Single(answer.Curves).Values);
        Assert.Contains(answer.Warnings, warning => warning.StartsWith("Left out", StringComparison.Ordinal));
    }

    // Heavy tails have rates down to 1e-20, which only the conservation laws of each map keep right.
    [Theory]
    [InlineData(0.2)]
    [InlineData(0.001)]
    public void RuinProbability_ParetoClaimsInDisguise_GivesTheClassicalModel(double loading)
    {
        Distribution claim = Lomax(2.5, 1.5);
        double premium = 1 + loading;
        double[] surplus = [0, 10, 1e5];
        var options = new SolveOptions { AbsoluteTolerance = 0 };
        Curve classical = _solver.RuinProbability(new CramerLundbergModel(premium, 1, claim), surplus, options).Curves[0];
        RiskModel[] disguises =
        [
            new MarkovModulatedModel([[-1, 1], [3, -3]], [new(premium, 1, claim), new(premium, 1, claim)]),
            new CatBondModel([new(premium, claim), new(premium, claim)], [[1, 0], [0, 1]], [[0, 1], [2, 0]], null, [[0, 1e-14], [0, 0]]),
            new DependentSparreAndersenModel(premium, Exponential(1), [0.7], [claim, claim]),
        ];

        Assert.All(disguises, model => Honest.Agree(classical, _solver.RuinProbability(model, surplus, options).Curves[0], 2e-6));
    }

    // Long waits make the Lundberg root steep, which strains the sum of exponentials. Ruin at the first claim is a lower bound, and Lundberg's an upper one.
    [Fact]
    public void RuinProbability_WeibullClaimsAfterLongWaits_LiesBetweenItsBounds()
    {
        Distribution claim = Weibull(3, 1.6786), wait = ParetoTypeOne(4, 1.2915);
        var model = new SparreAndersenModel(1.3928, wait, claim);
        double firstClaim = 0;
        wait.Discretise(0, 10, 0.1, (time, weight) => firstClaim += weight * claim.Survival(2.5 + (1.3928 * time)));

        CurveSet answer = _solver.RuinProbability(model, [2.5]);

        Assert.True(answer.ToleranceMet);
        Assert.InRange(answer.Curves[0].Values[0], firstClaim, Math.Exp(-2.5 * new Cumulant(model.Lower()).Root(0).Value));
    }

    // A far point turns the evaluation from uniformisation to squaring.
    [Theory]
    [InlineData(0)]
    [InlineData(0.1)]
    public void GerberShiu_ManyPhases_DoesNotDependOnTheOtherPoints(double discount)
    {
        var model = new MarkovModulatedModel([[-1, 1], [3, -3]], [new(1.5, 1, Gamma(30, 30)), new(1, 2, Mixture([(0.5, Gamma(20, 25)), (0.5, Exponential(1))]))]);

        Assert.All(Enumerable.Range(0, 3), curve => Honest.Matches(
            _solver.GerberShiu(model, [0, 0.4, 7, 500], discount, new Penalty(DeficitPower: 1), Honest.Tight).Curves[curve].Values.Take(3),
            _solver.GerberShiu(model, [0, 0.4, 7], discount, new Penalty(DeficitPower: 1), Honest.Tight).Curves[curve]));
    }

    // Forty phases take the panels, where one takes dense squaring.
    [Fact]
    public void RuinProbability_DiffusionWithOneLawInManyPhases_DoesNotChange()
    {
        Distribution many = Mixture([.. Enumerable.Range(0, 40).Select(k => (1 / 40.0, Exponential(1 + (k * 3e-16))))]);

        Honest.Agree(
            _solver.RuinProbability(new CramerLundbergModel(1.3, 1, Exponential(1), 0.8), Surplus, Honest.Tight).Curves[0],
            _solver.RuinProbability(new CramerLundbergModel(1.3, 1, many, 0.8), Surplus, Honest.Tight).Curves[0],
            modelError: 1e-12);
    }

    [Fact]
    public void Severity_AfterRuinOnTheSameModel_HitsTheCache()
    {
        Assert.False(_solver.RuinProbability(Model(3), [1]).CacheHit);
        Assert.True(_solver.Severity(Model(3), [2, 5], [1]).CacheHit);
        Assert.False(_solver.Severity(Model(3, loading: 0.5), [2, 5], [1]).CacheHit);
    }

    // The five families with a constant premium, in turn.
    private static RiskModel Model(int seed, double money = 1, double time = 1, double loading = 0.3)
    {
        RiskModel Build(double premium)
        {
            var random = new Random(seed);
            double Rate() => (0.2 + random.NextDouble()) / time;
            Distribution wait = new[] { Gamma(3, 3), Gamma(0.6, 0.6), Lognormal(0, 0.7), Uniform(0, 2) }[seed / 5 % 4].Scaled(time);
            double up = Rate(), down = Rate();
            return (seed % 5) switch
            {
                0 => new CramerLundbergModel(premium, Rate(), Claim(random, money)),
                1 => new SparreAndersenModel(premium, wait, Claim(random, money)),
                2 => new MarkovModulatedModel([[-up, up], [down, -down]], [new(premium, Rate(), Claim(random, money)), new(2 * premium, Rate(), Claim(random, money))]),
                3 => new DependentSparreAndersenModel(premium, wait, [0.8 * time], [Claim(random, money), Claim(random, money)]),
                _ => new CatBondModel(
                    [new(premium, Claim(random, money)), new(premium, Claim(random, money))],
                    [[Rate(), Rate()], [0, Rate()]],
                    [[0, up], [down, 0]],
                    [[0, 0.2 * money], [0, 0]],
                    [[0, 0.3 * money], [0, 0]]),
            };
        }

        var unit = Build(1).Lower();
        double premiumIncome = unit.Arrivals.Stationary.Zip(unit.Layers[0].Premium, (share, rate) => share * rate).Sum();
        return Build((((1 + loading) * unit.Arrivals.Outgo) - unit.Arrivals.PaymentRate) / premiumIncome);
    }

    private static Distribution Claim(Random random, double money)
    {
        double rate = (0.5 + random.NextDouble()) / money;
        return random.Next(5) switch
        {
            0 => Gamma(random.Next(1, 5), 2 * rate),
            1 => Hypoexponential([rate, 4 * rate]),
            2 => Mixture([(0.8, Gamma(2, 3 * rate)), (0.2, Exponential(rate / 2))]),
            3 => PhaseType([0.5, 0.5], [[-3 * rate, 2 * rate], [rate, -2 * rate]]),
            _ => MatrixExponential([5 * rate * rate * rate], [1, 3 * rate, 7 * rate * rate, 5 * rate * rate * rate]),
        };
    }
}
