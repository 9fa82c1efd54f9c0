using MathNet.Numerics;
using RuinService.Core.Distributions;
using RuinService.Core.Models;
using RuinService.Core.Questions;
using RuinService.Core.Tests.Sums;

namespace RuinService.Core.Tests.Inversion;

public class InversionEngineTests
{
    private static readonly SolveOptions Inversion = new() { Method = SolveMethod.Inversion, Tolerance = 1e-8, AbsoluteTolerance = 0 };

    private readonly RuinSolver _solver = new();

    // Exponential claims make the present value gamma with shape λ/β. The library's incomplete gamma function loses shape·ε.
    [Theory]
    [InlineData(0.001)]
    [InlineData(1)]
    [InlineData(30)]
    [InlineData(170_000)]
    public void RuinProbability_ExponentialClaims_IsTheGammaTailDownTo1e130(double shape)
    {
        double[] heights = [0, shape / 2, shape, shape + Math.Sqrt(shape), shape + 300 + (25 * Math.Sqrt(shape))];
        var model = new BorrowInvestModel(1.0 / 1024, shape / 16, Distribution.Exponential(1), 1.0 / 16, 1.0 / 16);
        AssertClose(model, [.. heights.Select(height => height - (1.0 / 64))], [.. heights.Select(height => SpecialFunctions.GammaUpperRegularized(shape, height))], 2e-14 * (1 + shape));
    }

    // With claims of size 1 and λ = β the density of the present value is e^−γ times Dickman's function.
    [Fact]
    public void RuinProbability_ClaimsOfOneSize_FollowsDickman()
    {
        double[] heights = [0.25, 0.98, 1.05, 1.5, 1.9];
        double[] expected = [.. heights.Select(x => 1 - (Math.Exp(-Constants.EulerMascheroni) * (x <= 1 ? x : (2 * x) - (x * Math.Log(x)) - 1)))];
        AssertClose(new BorrowInvestModel(1, 1, Distribution.Deterministic(1), 1, 1), [.. heights.Select(height => height - 1)], expected, 1e-15);
    }

    [Theory]
    [InlineData("pareto", 0.7, 2)]
    [InlineData("pareto", 3, 0.05)]
    [InlineData("lognormal", 2, 2)]
    [InlineData("gamma", 0.3, 50)]
    [InlineData("weibull", 3, 2)]
    public void RuinProbability_SmoothClaims_AgreesWithTheDefaultMethod(string family, double shape, double claimRate)
    {
        var model = new BorrowInvestModel(2e6 * claimRate, claimRate, SmoothLaws.Of(family, shape, 1e6), 0.1, 0.1);
        double[] surplus = [-1.9e7 * claimRate, -1e7 * claimRate, 0, 1e7];
        CurveSet auto = _solver.RuinProbability(model, surplus), inverted = _solver.RuinProbability(model, surplus, Inversion);
        Assert.True(auto.ToleranceMet && inverted.ToleranceMet);
        Assert.NotEqual(auto.Method, inverted.Method);
        for (int i = 0; i < surplus.Length; i++)
        {
            Assert.Equal(auto.Curves[0].Values[i], inverted.Curves[0].Values[i], auto.Curves[0].Errors[i] + inverted.Curves[0].Errors[i]);
        }
    }

    [Fact]
    public void Obstacle_OutsideTheTheorem_SaysWhatIsNeeded()
    {
        Distribution claim = Distribution.Exponential(1);
        var equal = new BorrowInvestModel(2, 1, claim, 0.1, 0.1);
        var renewal = new MultiLayerModel(RuinKind.Absolute, [], [new PremiumLayer(2, 0.1)], ClaimArrivals.Renewal(Distribution.Gamma(2, 2), claim));

        Refused("one force of interest", () => _solver.RuinProbability(new BorrowInvestModel(2, 1, claim, 0.1, 0.05), [0], Inversion));
        Refused("one force of interest", () => _solver.RuinProbability(new BorrowInvestModel(2, 1, claim, 0.1, 0.1, 5), [0], Inversion));
        Refused("absolute ruin", () => _solver.RuinProbability(new CramerLundbergModel(2, 1, claim), [0], Inversion));
        Refused("Poisson", () => _solver.RuinProbability(renewal, [0], Inversion));
        Refused("no horizon", () => _solver.RuinProbability(equal, [0], Inversion with { Horizon = 1 }));
        Refused("probability of ruin", () => _solver.Severity(equal, [0], [1], Inversion));

        static void Refused(string need, Func<CurveSet> ask) => Assert.Contains(need, Assert.Throws<UnanswerableException>(ask).Message, StringComparison.Ordinal);
    }

    private void AssertClose(RiskModel model, double[] surplus, double[] expected, double referenceError)
    {
        CurveSet answer = _solver.RuinProbability(model, surplus, Inversion);
        Assert.Equal("inversion", answer.Method);
        Assert.True(answer.ToleranceMet);
        for (int i = 0; i < surplus.Length; i++)
        {
            Assert.Equal(expected[i], answer.Curves[0].Values[i], answer.Curves[0].Errors[i] + (referenceError * expected[i]));
        }
    }
}
