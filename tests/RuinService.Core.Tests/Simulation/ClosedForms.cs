using MathNet.Numerics;
using RuinService.Core.Distributions;
using RuinService.Core.Engines;
using RuinService.Core.Models;

namespace RuinService.Core.Tests.Simulation;

/// <summary>A quantity whose value is known in closed form.</summary>
internal sealed record Known(RiskModel Model, double Height, double Value, Payoff Payoff = null, double Discount = 0, double? Horizon = null)
{
    public Problem Problem => new(Model.Lower(), [Height], [Payoff ?? Payoff.Ruin], [Model.Arrivals.Start], Discount, Horizon, default);
}

/// <summary>Formulas from Asmussen and Albrecher, Ruin Probabilities, for claims of mean 1 at rate 1 unless a case says otherwise.</summary>
internal static class ClosedForms
{
    public static Distribution Unit { get; } = Distribution.Exponential(1);

    public static Dictionary<string, Known> Cases { get; } = new()
    {
        ["exponential"] = new(Classical(1.25), 5, Exponential(1.25, 5)),
        ["exponential at 1e-200"] = new(Classical(10), 510, Exponential(10, 510)),
        ["deficit above"] = new(Classical(1.5), 8, Exponential(1.5, 8) * Math.Exp(-6), new() { DeficitAbove = 6 }),
        ["deficit within"] = new(Classical(1.5), 8, Exponential(1.5, 8) * (1 - Math.Exp(-0.01)), new() { DeficitWithin = 0.01 }),
        ["deficit squared"] = new(Classical(1.5), 3, 2 * Exponential(1.5, 3), new() { DeficitPower = 2 }),
        ["surplus before ruin"] = new(Classical(2), 0, 1 / 2.0 / 2.25, new() { SurplusPower = 1, SurplusDecay = 0.5 }),
        ["discounted"] = new(Classical(0.9), 12, Renewal(0.9, s => 1 / (1 + s), 12, 0.2), Discount: 0.2),
        ["horizon"] = new(Classical(1.2), 4, Within(1.2, 4, 10), Horizon: 10),
        ["horizon, rare"] = new(Classical(1.2), 30, Within(1.2, 30, 5), Horizon: 5),
        ["horizon, no profit"] = new(Classical(0.8), 20, Within(0.8, 20, 8), Horizon: 8),
        ["horizon, brief"] = new(Classical(1.2), 30, 1e-9 * Math.Exp(-30), Horizon: 1e-9),
        ["fixed waits"] = new(new SparreAndersenModel(1.4, Distribution.Deterministic(1), Unit), 20, Renewal(1.4, s => Math.Exp(-s), 20)),
        ["uniform waits, discounted"] = new(new SparreAndersenModel(1.3, Distribution.Uniform(0, 2), Unit), 9, Renewal(1.3, s => (1 - Math.Exp(-2 * s)) / (2 * s), 9, 0.1), Discount: 0.1),
        ["gamma waits"] = new(new SparreAndersenModel(2, Distribution.Gamma(0.3, 0.3), Unit), 15, Renewal(2, s => Math.Pow(0.3 / (0.3 + s), 0.3), 15)),
        ["oscillation"] = new(Classical(1.5, 1.2), 6, Perturbed(1.5, 1.2, 6).Oscillation, new() { Cause = RuinCause.Oscillation }),
        ["perturbed"] = new(Classical(1.5, 1.2), 0.4, Perturbed(1.5, 1.2, 0.4).Ruin),
        ["Brownian, horizon"] = new(new CramerLundbergModel(0.5, 1e-9, Distribution.Deterministic(1e-3), 1), 5, Normal(-5.5) + (Math.Exp(-5) * Normal(-4.5)), Horizon: 1),
        ["Brownian, heavy, discounted"] = new(new CramerLundbergModel(0.5, 1e-9, Distribution.Lognormal(0, 1), 1), 1, Math.Exp(-0.5 - 1.5), Discount: 1),
        ["interest"] = new(Interest(RuinKind.Ordinary), 25, Segerdahl(25)),
        ["absolute"] = new(Interest(RuinKind.Absolute), 14, SpecialFunctions.GammaUpperRegularized(10, 14)),
        ["absolute, rare"] = new(Interest(RuinKind.Absolute), 52, SpecialFunctions.GammaUpperRegularized(10, 52)),
        ["Pareto from 0"] = new(new CramerLundbergModel(1.3, 1, Distribution.Lomax(1.5, 0.5)), 0, 1 / 1.3),
        ["Pareto at 1e-12"] = new(new CramerLundbergModel(1.25, 1, Distribution.Lomax(2.5, 1.5)), 4e8, 4 * Math.Pow(1.5 / 4e8, 1.5)),
        ["Pareto deficit at 1e-12"] = new(new CramerLundbergModel(1.25, 1, Distribution.Lomax(2.5, 1.5)), 4e8, 4 * Math.Pow(1.5 / 8e8, 1.5), new() { DeficitAbove = 4e8 }),
        ["Pareto, barely a mean"] = new(new CramerLundbergModel(2, 1, Distribution.Lomax(1.005, 0.005)), 0, 0.5 * Math.Pow(0.005 / 1e90, 0.005), new() { DeficitAbove = 1e90 }),
        ["Pareto in time"] = new(new SparreAndersenModel(3, Unit, Distribution.Lomax(3, 2)), 0, 1 / 3.0),
        ["Pareto, horizon"] = new(new CramerLundbergModel(1.25, 1, Distribution.Lomax(2.5, 1.5)), 1e7, 4 * Math.Pow(1.5 / 1e7, 2.5), Horizon: 4),
        ["tiny gamma shape"] = new(new CramerLundbergModel(1.5, 1, Distribution.Gamma(0.01, 0.01)), 0, 1 / 1.5),
        ["fixed claims"] = new(new CramerLundbergModel(2, 1, Distribution.Deterministic(1)), 1.5, 1 - (0.5 * (Math.Exp(0.75) - (0.25 * Math.Exp(0.25))))),
        ["lattice"] = new(new SparreAndersenModel(0.1, Distribution.Deterministic(1), Distribution.Empirical([0, 0.2], [0.75, 0.25])), 0.3, Math.Pow(3, -4)),
    };

    public static CramerLundbergModel Classical(double premium, double? volatility = null) => new(premium, 1, Unit, volatility);

    public static double Exponential(double premium, double surplus) => Math.Exp(-(1 - (1 / premium)) * surplus) / premium;

    // Exponential claims after any waits: (1 − R)e^(−Ru), where the waits' transform at δ + cR is 1 − R.
    private static double Renewal(double premium, Func<double, double> transform, double surplus, double discount = 0)
    {
        double root = MathNet.Numerics.RootFinding.Bisection.FindRoot(r => transform(discount + (premium * r)) - 1 + r, 1e-4, 1, 1e-13);
        return (1 - root) * Math.Exp(-root * surplus);
    }

    // The integral over a circle; the trapezoid rule is exact to rounding for it. Time is rescaled to a premium of 1.
    private static double Within(double premium, double surplus, double horizon)
    {
        double rate = 1 / premium, root = Math.Sqrt(rate), time = premium * horizon;
        double Integrand(double angle) =>
            rate * Math.Exp((2 * root * time * Math.Cos(angle)) - ((1 + rate) * time) + (surplus * ((root * Math.Cos(angle)) - 1)))
            * (Math.Cos(surplus * root * Math.Sin(angle)) - Math.Cos((surplus * root * Math.Sin(angle)) + (2 * angle))) / (1 + rate - (2 * root * Math.Cos(angle)));
        return Math.Min(1, Exponential(premium, surplus)) - Enumerable.Range(0, 2000).Average(k => Integrand(Math.PI * (k + 0.5) / 2000));
    }

    // Dufresne and Gerber: two exponentials, fixed by the value at 0 and by the terms in e^(−u) cancelling.
    private static (double Ruin, double Oscillation) Perturbed(double premium, double volatility, double surplus)
    {
        double d = volatility * volatility / 2, gap = Math.Sqrt(Math.Pow(premium + d, 2) - (4 * d * (premium - 1)));
        double slow = (premium + d - gap) / (2 * d), fast = (premium + d + gap) / (2 * d);
        double Curve(double atClaim)
        {
            double share = (atClaim - (1 / (1 - fast))) / ((1 / (1 - slow)) - (1 / (1 - fast)));
            return (share * Math.Exp(-slow * surplus)) + ((1 - share) * Math.Exp(-fast * surplus));
        }

        return (Curve(1), Curve(0));
    }

    private static MultiLayerModel Interest(RuinKind ruin) => new(ruin, [], [new PremiumLayer(1.1, 0.1)], ClaimArrivals.Poisson(1, Unit));

    private static double Segerdahl(double surplus) => SpecialFunctions.GammaUpperRegularized(10, 11 + surplus) / SpecialFunctions.GammaUpperRegularized(11, 11);

    private static double Normal(double z) => SpecialFunctions.Erfc(-z / Math.Sqrt(2)) / 2;
}
