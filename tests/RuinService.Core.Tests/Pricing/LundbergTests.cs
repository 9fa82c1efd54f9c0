using System.Numerics;
using RuinService.Core.Models;
using RuinService.Core.Questions;
using static RuinService.Core.Distributions.Distribution;
using static RuinService.Core.Tests.Pricing.Portfolios;

namespace RuinService.Core.Tests.Pricing;

public sealed class LundbergTests
{
    private readonly RuinSolver _solver = new();

    public static TheoryData<string, RiskModel, int> Redundant => new()
    {
        { "Erlang laws of one rate", new CramerLundbergModel(90, 1, Mixture([(0.99, Gamma(59, 1)), (0.01, Gamma(60, 1))])), 60 },
        { "an exponential in disguise", new CramerLundbergModel(2, 1, Mixture([(0.5, Hypoexponential([1, 2])), (0.5, Exponential(2))])), 1 },
        { "a dense exponential", new CramerLundbergModel(2, 1, PhaseType([0.3, 0.7], [[-3, 2], [4, -5]])), 1 },
        { "a common factor", new CramerLundbergModel(2, 1, MatrixExponential([1, 3], [1, 4, 3])), 1 },
        { "classes of one rate", new DependentSparreAndersenModel(4, Unit, [1], [Gamma(2, 1), Gamma(3, 1)]), 3 },
        { "one law into two states", new CatBondModel([new(9, Gamma(3, 1)), new(9, Exponential(2))], [[1, 1], [0, 1]], [[0, 0], [1, 0]], [[0, 2], [0, 0]]), 4 },
        { "one law in two states", Modulated(3, Gamma(2, 1), Gamma(2, 1)), 4 },
        { "volatility", Named("volatile"), 3 },
    };

    [Theory]
    [InlineData(0.25, 1)]
    [InlineData(1e-4, 1e7)]
    public void Lundberg_ExponentialClaims_MatchesTheClosedFormWithinItsErrors(double loading, double unit)
    {
        // The second model is the same process, in a form that takes the general route.
        var twice = new ModulatedState((1 + loading) * unit, 1, Exponential(1 / unit));
        foreach (RiskModel model in new RiskModel[] { new CramerLundbergModel((1 + loading) * unit, 1, Exponential(1 / unit)), new MarkovModulatedModel([[-1, 1], [2, -2]], [twice, twice]) })
        {
            LundbergAnalysis found = _solver.Lundberg(model, [0.5 / unit, 2 / unit]);

            Assert.InRange(Math.Abs(found.AdjustmentCoefficient.Value - (loading / (1 + loading) / unit)), 0, found.AdjustmentCoefficientError.Value);
            Assert.InRange(Math.Abs(found.CramerConstant.Value - (1 / (1 + loading))), 0, found.CramerConstantError.Value);
            Assert.InRange(found.CramerConstantError.Value, 0, 1e-9);
            AssertClose(loading, found.SafetyLoading, 1e-11);
            AssertClose(1 - ((1 + loading) / 2), found.Kappa[0], 1e-13);
            Assert.Null(found.Kappa[1]);
        }
    }

    [Theory]
    [InlineData("gamma", 80)]
    [InlineData("atoms", 30)]
    [InlineData("volatile", 30)]
    [InlineData("renewal", 30)]
    [InlineData("lognormal waits", 30)]
    [InlineData("weibull claims", 30)]
    [InlineData("dependent", 50)]
    [InlineData("modulated atoms", 90)]
    [InlineData("bond", 200)]
    [InlineData("dividends", 50)]
    [InlineData("borrowing", 50)]
    public void Lundberg_AnyLightTail_GivesTheAsymptoteOfTheCurve(string name, double far)
    {
        LundbergAnalysis found = _solver.Lundberg(Named(name));

        double ruin = _solver.RuinProbability(Named(name), [far], new() { Tolerance = 1e-7, AbsoluteTolerance = 0 }).Curves[0].Values[0];
        AssertClose(ruin, found.CramerConstant * Math.Exp(-found.AdjustmentCoefficient.Value * far), 1e-6);
        Assert.InRange(found.CramerConstantError.Value, 0, 1e-6 * found.CramerConstant.Value);
    }

    [Theory]
    [MemberData(nameof(Redundant), DisableDiscoveryEnumeration = true)]
    public void Lundberg_RedundantPhases_BringNoRoots(string what, RiskModel model, int count)
    {
        LundbergAnalysis found = _solver.Lundberg(model);

        Assert.True(found.Roots?.Count == count, $"{what}: {found.Roots?.Count} roots. {string.Join(' ', found.Warnings)}");
        Assert.All(found.Roots.Zip(found.RootErrors), root => Assert.InRange(root.Second, 0, 1e-11 * root.First.Magnitude));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Lundberg_Erlang100_HasOneRootOnEachBranch(bool regular)
    {
        const double Premium = 1.2;

        var roots = _solver.Lundberg(new SparreAndersenModel(Premium, regular ? Deterministic(1) : Unit, Gamma(100, 100))).Roots;

        // (1 − α/100)^100 = E[e^(−cαW)], so each root has its own hundredth root of unity.
        double[] branches = [.. roots.Select(alpha => (100 * Complex.Log(1 - (alpha / 100))) + (regular ? Premium * alpha : Complex.Log(1 + (Premium * alpha))))
            .Select(rest => rest.Real * rest.Real < 1e-20 ? rest.Imaginary / Math.Tau : double.NaN)];
        Assert.All(branches, branch => Assert.Equal(Math.Round(branch), branch, 1e-10));
        Assert.Equal(Enumerable.Range(0, 100), branches.Select(branch => ((int)Math.Round(branch) + 200) % 100).Order());
        Assert.Equal(roots.OrderBy(root => root.Real).ThenBy(root => root.Imaginary), roots);
    }

    [Fact]
    public void Lundberg_RatesSixOrdersApart_EveryRootSolvesTheEquation()
    {
        double[] rates = [1e-3, 0.02, 1, 1e3];

        LundbergAnalysis found = _solver.Lundberg(new CramerLundbergModel(300, 1, Mixture([.. rates.Select(rate => (0.25, Exponential(rate)))])));

        double Excess(double alpha) => rates.Sum(rate => 0.25 / (rate - alpha)) - 300;
        Assert.Equal(4, found.Roots.Count);
        Assert.All(found.Roots, root => Assert.True(Excess(root.Real * (1 - 1e-13)) < 0 && Excess(root.Real * (1 + 1e-13)) > 0 && root.Imaginary == 0));
    }

    [Fact]
    public void Lundberg_UnderInterest_IsTheClaimsOwnDecayRate()
    {
        LundbergAnalysis found = _solver.Lundberg(new BorrowInvestModel(3, 1, Gamma(2, 0.5), 0.1, 0.1));
        LundbergAnalysis delayed = _solver.Lundberg(new MultiLayerModel(RuinKind.Ordinary, [], [new(1, 0.1)], ClaimArrivals.Renewal(Uniform(2, 3), Unit)));

        Assert.Equal((0.5, -1, false, null, null), (found.AdjustmentCoefficient, found.Drift, found.RuinIsCertain, found.CramerConstant, found.Roots));
        AssertClose(Math.Exp(0.2), delayed.AdjustmentCoefficient, 1e-15);
    }

    [Fact]
    public void Lundberg_NoCoefficient_IsNullWithTheReason()
    {
        (RiskModel Model, string Reason)[] cases =
        [
            (Named("pareto"), "heavy-tailed"), (Named("classical", 0.5), "no net profit"), (new CramerLundbergModel(1, 1, Lomax(0.9, 1)), "infinite mean"),
            (new SparreAndersenModel(2, Deterministic(1), Uniform(0, 1)), "always covers"), (new BorrowInvestModel(1, 1, Deterministic(1), 0.1, 0.1), "faster than any"),
            (new MarkovModulatedModel([[0]], [new(1, 0, Unit)]), "no state has claims"),
        ];
        foreach (var (model, reason) in cases)
        {
            LundbergAnalysis found = _solver.Lundberg(model);

            Assert.Equal((null, null, null), (found.AdjustmentCoefficient, found.CramerConstant, found.Roots));
            Assert.Contains(found.Warnings, warning => warning.Contains(reason, StringComparison.Ordinal));
        }
    }

    [Fact]
    public void Lundberg_ModelAlreadyFactorised_IsACacheHit()
    {
        _solver.RuinProbability(Named("modulated"), [1]);

        Assert.True(_solver.Lundberg(Named("modulated")).CacheHit);
        Assert.False(_solver.Lundberg(Named("bond")).CacheHit);
        Assert.True(_solver.Lundberg(Named("bond")).CacheHit);
    }
}
