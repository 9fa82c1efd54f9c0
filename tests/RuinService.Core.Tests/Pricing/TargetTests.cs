using RuinService.Core.Models;
using RuinService.Core.Questions;
using static RuinService.Core.Distributions.Distribution;
using static RuinService.Core.Tests.Pricing.Portfolios;

namespace RuinService.Core.Tests.Pricing;

public sealed class TargetTests
{
    private readonly RuinSolver _solver = new();

    public static TheoryData<string, double?> Cases => new()
    {
        { "classical", 10 }, { "atoms", 10 }, { "gamma", null }, { "pareto", null }, { "pareto", 5 }, { "atoms", null }, { "volatile", null }, { "renewal", 3 }, { "dependent", null },
        { "modulated", null }, { "modulated", 15 }, { "bond", null }, { "dividends", null }, { "investing", null }, { "dividends", 30 },
    };

    [Theory]
    [InlineData(1, 1e-6)]
    [InlineData(1e9, 1e-11)]
    [InlineData(1e-9, 1e-3)]
    public void Capital_ExponentialClaims_MatchesTheClosedFormInAnyUnit(double unit, double tolerance)
    {
        double[] targets = [0.005, 0.9, 0.79, 1e-200, 0.005];

        var answer = _solver.Capital(new CramerLundbergModel(1.25 * unit, 1, Exponential(1 / unit)), targets, new() { Tolerance = tolerance, AbsoluteTolerance = 0 });

        Assert.True(answer.ToleranceMet);
        for (int i = 0; i < targets.Length; i++)
        {
            Assert.InRange(Math.Abs(answer.Curves[0].Values[i] - Math.Max(0, 5 * unit * Math.Log(0.8 / targets[i]))), 0, answer.Curves[0].Errors[i]);
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Capital_AnyFamily_EnclosesTheCrossingInEveryState(string name, double? horizon)
    {
        double[] targets = [0.2, 0.005, 1e-6];
        var answer = _solver.Capital(Named(name), targets, new() { Horizon = horizon });

        Assert.True(answer.ToleranceMet);
        foreach (Curve curve in answer.Curves)
        {
            double[] ends = [.. curve.Values.Zip(curve.Errors).SelectMany(found => new[] { found.First - found.Second, found.First + found.Second })];
            Curve ruin = Fine(Named(name), ends, horizon, curve.State);
            for (int i = 0; i < targets.Length; i++)
            {
                Assert.InRange(targets[i], ruin.Values[(2 * i) + 1] - ruin.Errors[(2 * i) + 1], ruin.Values[2 * i] + ruin.Errors[2 * i]);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Premium_AnyFamily_EnclosesTheCrossing(string name, double? horizon)
    {
        var answer = _solver.Premium(Named(name), [6, 2], 0.01, new() { Horizon = horizon });

        Assert.True(answer.ToleranceMet);
        Curve curve = answer.Curves[^1];
        Curve less = Fine(Named(name, curve.Values[1] - curve.Errors[1]), [2], horizon, curve.State), more = Fine(Named(name, curve.Values[1] + curve.Errors[1]), [2], horizon, curve.State);
        Assert.InRange(0.01, more.Values[0] - more.Errors[0], less.Values[0] + less.Errors[0]);
        Assert.True(curve.Values[0] < curve.Values[1]);
    }

    [Fact]
    public void Premium_ManySurplusValues_EachMeetsTheClosedFormWithinItsError()
    {
        double[] surplus = [.. Enumerable.Range(0, 500).Select(i => i * i / 100.0)];
        static double Ruin(double premium, double u) => Math.Exp(-(1 - (1 / premium)) * u) / premium;

        Curve curve = _solver.Premium(new CramerLundbergModel(0.5, 1, Unit), surplus, 1e-4).Curves[0];

        for (int i = 0; i < surplus.Length; i++)
        {
            Assert.InRange(1e-4, Ruin((curve.Values[i] + curve.Errors[i]) / 2, surplus[i]), Ruin((curve.Values[i] - curve.Errors[i]) / 2, surplus[i]));
            Assert.InRange(curve.Errors[i], 0, 1e-6 * curve.Values[i]);
        }
    }

    [Fact]
    public void Premium_TreatyTakesTheWholePremium_FindsWhatMoreIsNeeded()
    {
        // From a surplus of 0 the ruin probability is the retained claims over the net premium.
        var answer = _solver.Premium(new CramerLundbergModel(1, 1, Unit), [0], 0.25, new() { Reinsurance = Reinsurance.QuotaShare(0.2, 0.5) });

        AssertClose((0.2 / 0.25) + (0.8 * 1.5), answer.Curves[0].Values[0], 1e-6);
    }

    [Fact]
    public void Premium_TargetMetWithoutAnyPremium_IsZeroWithAWarning()
    {
        var answer = _solver.Premium(Named("classical"), [30], 0.01, new() { Horizon = 1 });

        Assert.Equal(0, answer.Curves[0].Values[0]);
        Assert.Contains(answer.Warnings, warning => warning.Contains("every factor above", StringComparison.Ordinal));
    }

    [Fact]
    public void Capital_AbsoluteRuin_MayBeNegative()
    {
        // With claims at the rate of interest, ψ = e^(−height) for unit exponential claims.
        var answer = _solver.Capital(new BorrowInvestModel(1, 0.1, Unit, 0.1, 0.1), [0.01]);

        AssertClose(Math.Log(100) - 10, answer.Curves[0].Values[0], 1e-6);
    }

    [Fact]
    public void Premium_SearchPassesFactorsThatRuinAtOnce_MeetsTheClosedForm()
    {
        // As above, with the ruin level at −10 times the factor.
        var answer = _solver.Premium(new BorrowInvestModel(1, 0.1, Unit, 0.1, 0.1), [-9], 0.9);

        AssertClose((9 - Math.Log(0.9)) / 10, answer.Curves[0].Values[0], 1e-6);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(10.0)]
    public void CapitalAndPremium_Simulated_AgreeWithTheDeterministicAnswer(double? horizon)
    {
        SolveOptions exact = new() { Horizon = horizon }, simulated = exact with { Method = SolveMethod.Simulation, Paths = 10_000, Seed = 5 };
        foreach (var ask in new Func<SolveOptions, CurveSet>[] { options => _solver.Capital(Named("renewal"), [0.05], options), options => _solver.Premium(Named("renewal"), [3], 0.05, options) })
        {
            CurveSet found = ask(simulated);

            Assert.Equal(5, found.Simulation.Seed);
            Assert.InRange(Math.Abs(found.Curves[0].Values[0] - ask(exact).Curves[0].Values[0]), 0, 2 * found.Curves[0].Errors[0]);
            Assert.InRange(found.Curves[0].Errors[0], 1e-9, 0.1 * found.Curves[0].Values[0]);
        }
    }

    [Fact]
    public void Capital_AfterRuinProbability_FactorisesNothing()
    {
        _solver.RuinProbability(Named("modulated"), [1]);

        Assert.True(_solver.Capital(Named("modulated"), [0.005]).CacheHit);
    }

    [Fact]
    public void CapitalAndPremium_TargetCannotBeMet_SayWhy()
    {
        static string Refusal(Action ask) => Assert.Throws<UnanswerableException>(ask).Message;

        Assert.Contains("no net profit", Refusal(() => _solver.Capital(Named("classical", 0.5), [0.1])), StringComparison.Ordinal);
        Assert.Contains("infinite mean", Refusal(() => _solver.Premium(new CramerLundbergModel(1, 1, Lomax(0.9, 1)), [1], 0.1)), StringComparison.Ordinal);
        Assert.Contains("immediate", Refusal(() => _solver.Premium(Named("volatile"), [0], 0.1)), StringComparison.Ordinal);
        Assert.Contains("No factor", Refusal(() => _solver.Premium(new SparreAndersenModel(1, Empirical([0, 2]), Unit), [0], 0.1)), StringComparison.Ordinal);
        Assert.Equal("targets[1]", Assert.Throws<InvalidModelException>(() => _solver.Capital(Named("classical"), [0.1, 1])).Field);
        Assert.Equal("target", Assert.Throws<InvalidModelException>(() => _solver.Premium(Named("classical"), [1], 0)).Field);
    }

    private Curve Fine(RiskModel model, double[] surplus, double? horizon, int? state) =>
        _solver.RuinProbability(model, surplus, new() { Horizon = horizon, Tolerance = horizon is null ? 1e-9 : 1e-7, AbsoluteTolerance = 0 }).Curves.First(curve => curve.State == state);
}
