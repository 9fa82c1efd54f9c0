using RuinService.Core.Distributions;
using RuinService.Core.Engines.Simulation;

namespace RuinService.Core.Tests.Simulation;

public sealed class SamplerTests
{
    private const int Draws = 20_000;

    private static readonly Dictionary<string, Distribution> Laws = new()
    {
        ["Erlang"] = Distribution.Gamma(3, 2),
        ["singular gamma"] = Distribution.Gamma(0.2, 1),
        ["narrow gamma"] = Distribution.Gamma(1e6, 1e6),
        ["narrow lognormal"] = Distribution.Lognormal(0, 1e-3),
        ["wide lognormal"] = Distribution.Lognormal(0, 6),
        ["Weibull"] = Distribution.Weibull(0.3, 1),
        ["no mean"] = Distribution.Lomax(0.1, 1),
        ["Pareto I"] = Distribution.ParetoTypeOne(2, 0.5),
        ["uniform"] = Distribution.Uniform(0.5, 2),
        ["density that touches 0"] = Distribution.MatrixExponential([5], [1, 3, 7, 5]),
        ["limited"] = Distribution.Lomax(1.5, 1).Limited(2),
        ["mixture with atoms"] = Distribution.Mixture([(0.4, Distribution.Empirical([0, 1, 1.5])), (0.6, Distribution.Hypoexponential([1, 100]))]),
    };

    public static TheoryData<string> Names => [.. Laws.Keys];

    // The reference is the law's own quadrature. 2/√n is the Kolmogorov-Smirnov bound at 0.1%.
    [Theory]
    [MemberData(nameof(Names))]
    public void Tilted_AnyLaw_HasItsMassAndDistribution(string name)
    {
        Distribution law = Laws[name];
        (double, double, double)[] variants = [(0, 0, double.PositiveInfinity), (Math.Min(0.8 * law.DecayRate, 1), 0, double.PositiveInfinity), (-1.5, 0.7, 1.6)];
        foreach (var (tilt, from, to) in variants)
        {
            Sampler sampler = Sampler.Tilted(law, tilt, default, from, to);
            var random = new RandomStream(7, 0);
            double[] draws = [.. Enumerable.Range(0, Draws).Select(_ => sampler.Draw(ref random)).Order()];

            Assert.Equal(1, sampler.Mass / law.TiltedMoment(tilt, 0, from, to), 1e-9);
            foreach (double x in Enumerable.Range(1, 19).Select(k => draws[k * Draws / 20]))
            {
                Assert.Equal(law.TiltedMoment(tilt, 0, from, x) / sampler.Mass, (double)Array.IndexOf(draws, x) / Draws, 2 / Math.Sqrt(Draws));
            }
        }
    }
}
