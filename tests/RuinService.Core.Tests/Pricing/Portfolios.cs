using RuinService.Core.Distributions;
using RuinService.Core.Models;
using RuinService.Core.Questions;
using static RuinService.Core.Distributions.Distribution;

namespace RuinService.Core.Tests.Pricing;

/// <summary>Models with net profit that between them take every route to a constant, a capital or a premium.</summary>
internal static class Portfolios
{
    public static Distribution Unit { get; } = Exponential(1);

    public static RiskModel Named(string name, double factor = 1) => name switch
    {
        "classical" => new CramerLundbergModel(1.3 * factor, 1, Gamma(2, 2)),
        "gamma" => new CramerLundbergModel(1.3 * factor, 1, Gamma(0.6, 0.6)),
        "pareto" => new CramerLundbergModel(1.3 * factor, 1, Lomax(2.5, 1.5)),
        "atoms" => new CramerLundbergModel(1.4 * factor, 1, Empirical([0.5, 1, 1.7])),
        "volatile" => new CramerLundbergModel(1.3 * factor, 1, Gamma(2, 2), 0.7),
        "renewal" => new SparreAndersenModel(1.2 * factor, Gamma(2, 2), Gamma(3, 3)),
        "lognormal waits" => new SparreAndersenModel(1.2 * factor, Lognormal(0, 0.5), Gamma(2.5, 2.5)),
        "weibull claims" => new SparreAndersenModel(1.2 * factor, Gamma(2, 2), Weibull(2, 1)),
        "dependent" => new DependentSparreAndersenModel(1.5 * factor, Unit, [1], [Exponential(2), Exponential(0.6)]),
        "modulated" => Modulated(factor, Unit, Exponential(0.6)),
        "modulated atoms" => Modulated(factor, Deterministic(1), Uniform(0.5, 2.5)),
        "bond" => Bond(3 * factor),
        "dividends" => new MultiLayerModel(RuinKind.Ordinary, [4], [new(1.6 * factor), new(1.2 * factor)], ClaimArrivals.Poisson(1, Gamma(2, 2))),
        "borrowing" => new BorrowInvestModel(1.2 * factor, 1, Unit, 0.1),
        "investing" => new BorrowInvestModel(1.2 * factor, 1, Unit, 0.1, 0.05, 2),
        _ => throw new ArgumentOutOfRangeException(nameof(name)),
    };

    public static RiskModel Modulated(double factor, Distribution calm, Distribution storm) =>
        new MarkovModulatedModel([[-0.25, 0.25], [0.75, -0.75]], [new(2 * factor, 1, calm), new(2 * factor, 2, storm)]);

    public static RiskModel Bond(double premium) =>
        new CatBondModel([new(premium, Unit), new(premium, Gamma(2, 0.5))], [[1, 0.1], [0.2, 3]], [[0, 0.2], [1.5, 0]], [[0, 2], [0, 0]], [[0, 3], [0, 0]]);

    public static IReadOnlyList<double> Values(this CurveSet answer, string name, int? state = null) =>
        answer.Curves.Single(curve => curve.Name == name && curve.State == state && curve.ClaimClass is null).Values;

    public static void AssertClose(double expected, double? actual, double relative) =>
        Assert.InRange(actual ?? double.NaN, expected - (relative * Math.Abs(expected)), expected + (relative * Math.Abs(expected)));
}
