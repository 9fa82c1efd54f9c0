using MathNet.Numerics;
using RuinService.Core.Distributions;
using RuinService.Core.Engines;
using RuinService.Core.Models;
using RuinService.Core.Processes;
using RuinService.Core.Questions;
using RuinService.Numerics;

namespace RuinService.Core.Tests.Layers;

public class ClosedFormTests
{
    // The talk "On the absolute ruin problem in a Sparre Andersen risk model with constant interest" cuts its figures off after four decimals.
    [Theory]
    [InlineData(new[] { 1, 0.5 }, 1.6259e-14, new[] { 0.0013, 0.0021, 0.0137, 0.1150 })]
    [InlineData(new[] { 1.0, 1 }, 6.4067e-13, new[] { 0.0126, 0.0188, 0.0847, 0.3934 })]
    [InlineData(new[] { 2.0, 2 }, 6.4575e-9, new[] { 0.4238, 0.4975, 0.7939, 0.9835 })]
    [InlineData(new[] { 1.0 }, 1.8213e-7, new[] { 0.4579, 0.5218, 0.7764, 0.9681 })]
    public void RuinProbability_AbsoluteRuin_MatchesTheTalksTable(double[] waitRates, double atFifty, double[] printed)
    {
        var model = new MultiLayerModel(RuinKind.Absolute, [], [new PremiumLayer(2, 0.1)], ClaimArrivals.Renewal(Distribution.Hypoexponential(waitRates), Distribution.Exponential(0.5)));
        CurveSet answer = new RuinSolver().RuinProbability(model, [0, -1, -5, -10, 50], new SolveOptions { AbsoluteTolerance = 0 });

        Assert.Equal("layered", answer.Method);
        Assert.Equal(printed, answer.Curves[0].Values.Take(4).Select(value => Math.Floor(1e4 * value) / 1e4));
        Assert.Equal(atFifty, answer.Curves[0].Values[4], 1e-4 * atFifty);
    }

    // The talk's (9). With Kummer's U as an integral, it is a beta mixture of gamma tails.
    [Theory]
    [InlineData(10, 5)]
    [InlineData(20, 20)]
    [InlineData(7.5, 0.6)]
    public void Solve_TwoStageWaits_MatchesTheKummerFormula(double first, double second)
    {
        const double Interest = 0.1, Beta = 0.5;
        double[] heights = [2, 10, 20, 70];
        GaussRule rule = GaussRule.Of(200);
        double Kummer(double x) => rule.Nodes.Zip(rule.Weights, (s, weight) =>
            weight * Math.Pow(s, second - 1) * Math.Pow(1 - s, first) * SpecialFunctions.GammaUpperRegularized(first, Beta * x / s)).Sum() / SpecialFunctions.Beta(second, first + 1);

        Arrivals arrivals = Layered.Renewal(Distribution.Hypoexponential([first * Interest, second * Interest]), Distribution.Exponential(Beta));
        Layered.AssertAgrees(Layered.Ruin(arrivals, Layered.Rule(1, 0, 0, Interest), heights, 1e-10), Array.ConvertAll(heights, Kummer), 1e-12);
    }

    // Schmidli's (10), on the model of his Figure 4.
    [Theory]
    [InlineData(0)]
    [InlineData(30)]
    [InlineData(200)]
    public void RuinProbability_LiquidReserve_MatchesSchmidlisClosedForm(double reserve)
    {
        const double C = 8.2, Lambda = 8, Borrowing = 0.095, Investment = 0.058, Debt = C / Borrowing, R = 1 - (Lambda / C);

        // f is scaled to f′(0) = 1. The integral of s^(a − 1)·e^(−s) is divided by the integrand at its limit.
        static double Scale(double a, double at) => Math.Exp(SpecialFunctions.GammaLn(a) - ((a - 1) * Math.Log(at)) + at);
        double Above(double u) => Math.Exp(-R * reserve) * Scale(Lambda / Investment, C / Investment) * SpecialFunctions.GammaUpperRegularized(Lambda / Investment, u - reserve + (C / Investment));
        double Below(double u) => Scale(Lambda / Borrowing, Debt) * SpecialFunctions.GammaLowerRegularized(Lambda / Borrowing, u + Debt);
        double total = Below(0) + ((1 - Math.Exp(-R * reserve)) / R) + Above(reserve);
        double[] expected = [1 - (Below(-10) / total), 1 - (Below(0) / total), Above(250) / total];

        var model = new BorrowInvestModel(C, Lambda, Distribution.Exponential(1), Borrowing, Investment, reserve);
        Curve found = new RuinSolver().RuinProbability(model, [-10, 0, 250], new SolveOptions { Tolerance = 1e-10, AbsoluteTolerance = 0 }).Curves[0];
        Assert.All(expected, (value, i) => Assert.Equal(value, found.Values[i], 1e-11 * value));
    }

    [Fact]
    public void Solve_OrdinaryRuinWithInterest_MatchesSegerdahlInTheFarTail()
    {
        const double C = 1.1, Interest = 0.05, Shape = 1 / Interest, Start = C / Interest;
        double[] heights = [0, 1, 20, 100, 640];
        double edge = Math.Exp((Shape * Math.Log(Start)) - Start - SpecialFunctions.GammaLn(Shape + 1));
        double[] expected = Array.ConvertAll(heights, u => SpecialFunctions.GammaUpperRegularized(Shape, Start + u) / (SpecialFunctions.GammaUpperRegularized(Shape, Start) + edge));

        Assert.InRange(expected[^1], 1e-260, 1e-250);
        Problem problem = Layered.Ruin(MarkovArrivals.Poisson(1, Distribution.Exponential(1)), Layered.Rule(1, 0, C, Interest), heights, 1e-10);
        Layered.AssertAgrees(problem, expected, 2e-13);
        Assert.All(Layered.Solve(problem).Values[0], (value, i) => Assert.Equal(expected[i], value, 1e-12 * expected[i]));
    }

    // Gerber: with one force of interest, ψ is the tail of the discounted claims, which are gamma of shape λ/r.
    [Theory]
    [InlineData(0.01)]
    [InlineData(0.5)]
    [InlineData(1)]
    [InlineData(2.5)]
    public void Solve_NearTheLevelOfAbsoluteRuin_MatchesTheGammaTail(double shape)
    {
        double[] heights = [0, 1e-12, 1e-3, 1, 30];
        Problem problem = Layered.Ruin(MarkovArrivals.Poisson(0.1 * shape, Distribution.Exponential(1)), Layered.Rule(1, 0, 0, 0.1), heights, 1e-11);
        Layered.AssertAgrees(problem, Array.ConvertAll(heights, x => x == 0 ? 1 : SpecialFunctions.GammaUpperRegularized(shape, x)), 1e-13);
    }

    [Theory]
    [InlineData("a real portfolio", 12000, new[] { 0, 0, 0.08, 151500, 12120, 0, 151700, 12120, 0.03 }, new[] { 1000.0, 151000, 151500, 152000, 160000 })]
    [InlineData("a loading of 1e-4", 1, new[] { 0, 1.3, 0, 5, 1.0001, 0 }, new[] { 0, 10, 1e4, 1e5 })]
    [InlineData("escape and ruin alike at e^-100", 1, new[] { 0, 2, 0, 200, 0.5, 0, 299, 1.5, 0 }, new[] { 0.0, 10, 150, 250, 300, 400 })]
    [InlineData("escape and ruin alike at e^-1000", 1, new[] { 0, 1.1, 0, 11000, 0.9, 0, 20000, 1.5, 0 }, new[] { 0.0, 150, 10000, 20100 })]
    [InlineData("layers far thinner than a claim", 1, new[] { 0, 1.2, 0, 1, 1e-6, 0, 1.0000001, 1e6, 0, 3, 1.3, 0 }, new[] { 0, 1, 1.0000001, 3, 10 })]
    public void Solve_HardPremiumRules_MatchTheIntegralForExponentialClaims(string rule, double claimRate, double[] triples, double[] heights)
    {
        Layer[] layers = Layered.Rule(1, triples);
        double[] expected = ExponentialClaims.Ruin(layers, claimRate, 1, heights);

        Assert.True(expected[^1] > 1e-300, rule);
        Layered.AssertAgrees(Layered.Ruin(MarkovArrivals.Poisson(claimRate, Distribution.Exponential(1)), layers, heights, 1e-7), expected, 1e-10);
        Layered.AssertAgrees(Layered.Ruin(Layered.Renewal(Distribution.Exponential(claimRate), Distribution.Exponential(1)), layers, heights, 1e-7), expected, 1e-10);
    }

    // Above the threshold ψ falls at exactly 1 − 1/c, and a loading of 2⁻¹³ magnifies rounding beyond the tolerance.
    [Theory]
    [InlineData(1e5)]
    [InlineData(1e6)]
    public void Solve_ToleranceBeyondRounding_ReportsAnErrorThatCoversTheTruth(double distance)
    {
        const double Loading = 1.0 / 8192;
        foreach (Arrivals arrivals in new Arrivals[] { MarkovArrivals.Poisson(1, Distribution.Exponential(1)), Layered.Renewal(Distribution.Exponential(1), Distribution.Exponential(1)) })
        {
            Estimates found = Layered.Solve(Layered.Ruin(arrivals, Layered.Rule(1, 0, 1.3, 0, 5, 1 + Loading, 0), [5, 5 + distance], 1e-12));
            Assert.Equal(found.Values[0][0] * Math.Exp(-distance * Loading / (1 + Loading)), found.Values[0][1], found.Errors[0][1]);
            Assert.InRange(found.Errors[0][1] / found.Values[0][1], 0, 1e-7);
        }
    }

    [Fact]
    public void Solve_RandomPremiumRules_StaysWithinItsErrors()
    {
        var random = new Random(3);
        double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
        for (int trial = 0; trial < 40; trial++)
        {
            double rate = Between(1e-3, 1e3), mean = Between(1e-6, 1e6), bottom = 0;
            List<double> triples = trial % 2 == 0 ? [0, 0, rate * Between(0.01, 5)] : [0, rate * mean * Between(0.5, 3), 0];
            for (int above = trial == 0 ? 99 : random.Next(1, 6); above > 0; above--)
            {
                triples.AddRange([bottom += mean * Between(0.01, 40), rate * mean * Between(above == 1 ? 1.05 : 0.5, 3), random.Next(2) * rate * Between(1e-3, 0.3)]);
            }

            Layer[] layers = Layered.Rule(1, [.. triples]);
            double[] heights = [.. Enumerable.Range(0, 8).Select(_ => random.NextDouble() * (bottom + (20 * mean))).Order()];
            Problem problem = Layered.Ruin(MarkovArrivals.Poisson(rate, Distribution.Exponential(1 / mean)), layers, heights, Between(1e-10, 1e-3));
            Layered.AssertAgrees(problem, ExponentialClaims.Ruin(layers, rate, 1 / mean, heights), 1e-12);
        }
    }
}
