using MathNet.Numerics;
using RuinService.Core.Distributions;
using RuinService.Core.Models;
using RuinService.Core.Questions;
using static RuinService.Core.Distributions.Distribution;
using static RuinService.Core.Tests.Pricing.Portfolios;

namespace RuinService.Core.Tests.Pricing;

public sealed class ApproximationTests
{
    private static readonly SolveOptions Relative = new() { AbsoluteTolerance = 0 };

    private readonly RuinSolver _solver = new();

    [Theory]
    [InlineData("classical", null, "lundbergBound cramerLundberg diffusion correctedDiffusion deVylder")]
    [InlineData("classical", 5.0, "lundbergBound diffusion correctedDiffusion deVylder")]
    [InlineData("volatile", null, "lundbergBound cramerLundberg diffusion correctedDiffusion")]
    [InlineData("pareto", null, "diffusion heavyTail")]
    [InlineData("lognormal waits", null, "lundbergBound cramerLundberg diffusion correctedDiffusion")]
    [InlineData("weibull claims", null, "lundbergBound cramerLundberg diffusion correctedDiffusion")]
    [InlineData("modulated atoms", null, "lundbergBound cramerLundberg diffusion correctedDiffusion")]
    [InlineData("borrowing", null, "lundbergBound cramerLundberg")]
    [InlineData("investing", null, "lundbergBound")]
    public void Approximations_AnyModel_GivesThoseThatApplyAndNamesTheRest(string name, double? horizon, string applying)
    {
        CurveSet answer = _solver.Approximations(Named(name), [0, 3, 20], new() { Horizon = horizon });

        string warnings = string.Join(' ', answer.Warnings);
        Assert.True(applying == string.Join(' ', answer.Curves.Where(curve => curve.Errors is null).Select(curve => curve.Name).Distinct()), warnings);
        Assert.All(["lundbergBound", "cramerLundberg", "diffusion", "correctedDiffusion", "deVylder", "heavyTail"], curve =>
            Assert.NotEqual(applying.Split(' ').Contains(curve), warnings.Contains($" {curve},", StringComparison.Ordinal)));
        Assert.All(answer.Curves.SelectMany(curve => curve.Values), value => Assert.InRange(value, 0, 1));
    }

    [Fact]
    public void Approximations_ExponentialClaims_MatchTheirClosedForms()
    {
        CurveSet answer = _solver.Approximations(new CramerLundbergModel(1.25, 1, Unit), [4]);

        AssertClose(Math.Exp(-0.8), answer.Values("lundbergBound")[0], 1e-13);
        AssertClose(0.8 * Math.Exp(-0.8), answer.Values("cramerLundberg")[0], 1e-13);
        AssertClose(0.8 * Math.Exp(-0.8), answer.Values("deVylder")[0], 1e-13);
        AssertClose(Math.Exp(-1), answer.Values("diffusion")[0], 1e-13);
        AssertClose(Math.Exp(-0.2 * (4 + Math.Sqrt(1.25))), answer.Values("correctedDiffusion")[0], 1e-13);
    }

    [Fact]
    public void CorrectedDiffusion_PoissonArrivalsInDisguise_IsSiegmunds()
    {
        foreach (Distribution law in new[] { Hypoexponential([1.5, 3]), Gamma(0.6, 0.6), MatrixExponential([3], [1, 4, 3]) })
        {
            double siegmund = _solver.Approximations(new CramerLundbergModel(2, 1, law), [3]).Values("correctedDiffusion")[0];
            var state = new ModulatedState(2, 1, law);

            AssertClose(siegmund, _solver.Approximations(new MarkovModulatedModel([[-1, 1], [2, -2]], [state, state]), [3]).Values("correctedDiffusion", 1)[0], 1e-5);
            AssertClose(siegmund, _solver.Approximations(new DependentSparreAndersenModel(2, Unit, [1], [law, law]), [3]).Values("correctedDiffusion")[0], 1e-5);
        }
    }

    [Theory]
    [InlineData("bond", 0.73225)]
    [InlineData("renewal", 0.8417)]
    [InlineData("dependent", 0.6256)]
    [InlineData("modulated", 0.7996)]
    public void Diffusions_AtAOnePercentLoading_AreRightToFirstAndThirdOrder(string name, double factor)
    {
        RiskModel model = Named(name, factor);
        double far = 1 / _solver.Lundberg(model).AdjustmentCoefficient.Value;

        CurveSet answer = _solver.Approximations(model, [far]);

        Assert.All(answer.Curves.Where(curve => curve.Name == "ruinProbability"), exact =>
        {
            AssertClose(exact.Values[0], answer.Values("diffusion", exact.State)[0], 0.04);
            AssertClose(exact.Values[0], answer.Values("correctedDiffusion", exact.State)[0], 3e-6);
        });
    }

    [Fact]
    public void Diffusion_WithAHorizonAndNoNetProfit_IsBrownianFirstPassage()
    {
        static double Normal(double z) => SpecialFunctions.Erfc(-z / Math.Sqrt(2)) / 2;

        CurveSet answer = _solver.Approximations(new CramerLundbergModel(0.5, 1, Unit), [6, 2000], new() { Horizon = 8 });

        AssertClose(Normal(-0.5) + (Math.Exp(3) * Normal(-2.5)), answer.Values("diffusion")[0], 1e-12);
        Assert.Equal(0, answer.Values("diffusion")[1]);
    }

    [Fact]
    public void HeavyTail_FarOut_MeetsTheCurve()
    {
        (RiskModel, double?)[] cases =
        [
            (Named("pareto"), null), (Named("pareto"), 10), (Modulated(1, Unit, Lomax(2.5, 2)), null), (new BorrowInvestModel(1, 1, Lomax(1.5, 1), 0.1, 0.05), null),
        ];
        foreach (var (model, horizon) in cases)
        {
            CurveSet answer = _solver.Approximations(model, [1e4, 1e5], Relative with { Horizon = horizon, Tolerance = 1e-4 });

            AssertClose(answer.Curves[0].Values[1], answer.Values("heavyTail")[1], 0.01);
        }
    }

    [Fact]
    public void LundbergBound_RandomModels_EnclosesTheCurveInEveryState()
    {
        var random = new Random(4);
        double Draw(double least, double most) => least + ((most - least) * random.NextDouble());
        Distribution Law() => Gamma(random.Next(1, 4), Draw(2, 5));
        for (int trial = 0; trial < 24; trial++)
        {
            RiskModel model = (trial % 4) switch
            {
                0 => new MarkovModulatedModel([[-0.3, 0.3], [1, -1]], [new(Draw(2, 3), Draw(0, 1) * random.Next(2), Law()), new(Draw(1, 3), Draw(1, 3), Law())]),
                1 => new CatBondModel([new(Draw(3, 4), Law()), new(Draw(3, 4), Law())], [[Draw(0, 1), 0.5], [0, 2]], [[0, 0.2], [1, 0]], [[0, Draw(0, 2)], [0, 0]], [[0, Draw(0, 2)], [0, 0]]),
                2 => new DependentSparreAndersenModel(Draw(2, 3), Uniform(0, 2), [Draw(0.2, 1.5)], [Law(), Law()]),
                _ => new MultiLayerModel(RuinKind.Absolute, [2], [new(Draw(1, 2), 0.3), new(Draw(1.6, 2), 0.05 * random.Next(2))], ClaimArrivals.Poisson(1, Law())),
            };

            CurveSet answer = _solver.Approximations(model, [0, 0.5, 2, 5, 12], Relative);

            Assert.All(answer.Curves.Where(curve => curve.Name == "lundbergBound"), bound =>
                Assert.All(bound.Values.Zip(answer.Values("ruinProbability", bound.State)), point => Assert.InRange(point.Second, 0, point.First)));
            Assert.InRange(answer.Values("lundbergBound")[^1], 0, 0.9);
        }
    }
}
