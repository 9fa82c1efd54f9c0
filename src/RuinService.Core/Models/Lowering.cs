using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Models;

/// <summary>Turns a model, net of reinsurance, into the process that the engines solve.</summary>
internal static class Lowering
{
    /// <param name="model">The gross model.</param>
    /// <param name="reinsurance">The treaty, if any.</param>
    /// <param name="premiumFactor">A factor on every gross premium rate.</param>
    /// <exception cref="InvalidModelException">What is left of the premium cannot raise the surplus somewhere.</exception>
    public static RiskProcess Lower(this RiskModel model, Reinsurance? reinsurance = null, double premiumFactor = 1)
    {
        double[] cost = Cost(model, reinsurance);
        double[] Net(Tariff tariff) => [.. tariff.Premium.Select((premium, state) => (premiumFactor * premium) - cost[state])];

        Tariff lowest = model.Tariffs[0];
        double level = model.HasAbsoluteRuin ? lowest.InterestBase - (Net(lowest)[0] / lowest.Interest) : 0;
        Guard.That(double.IsFinite(level), "model", $"has a ruin level of {level}; the premium over the borrowing rate must be a finite number.");
        List<Layer> layers = [];
        for (int i = 0; i < model.Tariffs.Count; i++)
        {
            Tariff tariff = model.Tariffs[i];
            double bottom = Math.Max(level, tariff.From), interest = tariff.Interest * (bottom - tariff.InterestBase);
            double[] rates = i == 0 && model.HasAbsoluteRuin ? new double[cost.Length] : Array.ConvertAll(Net(tariff), net => net + interest);
            bool vanishes = i == 0 && tariff.Interest > 0 && rates.All(rate => rate == 0);
            bool covered = i + 1 < model.Tariffs.Count && model.Tariffs[i + 1].From <= level;
            if (covered || !(vanishes || rates.All(rate => rate > 0)))
            {
                throw Guard.Fault(
                    reinsurance is null ? "model" : "reinsurance",
                    $"leaves a premium of {Net(tariff).Min()} in state {Array.IndexOf(rates, rates.Min())} of layer {i}, too little for the surplus to rise there. Raise the premium or the retention, or lower the loading.");
            }

            if (!Continues(layers.LastOrDefault(), bottom - level, rates, tariff.Interest))
            {
                layers.Add(new Layer(bottom - level, rates, tariff.Interest));
            }
        }

        Arrivals arrivals = reinsurance is null ? model.Arrivals : model.Arrivals.WithClaims(reinsurance.Retained);
        return new RiskProcess(arrivals, layers, level, model.Diffusion ?? 0);
    }

    /// <summary>The reinsurance premium per unit of time in each state.</summary>
    public static double[] Cost(RiskModel model, Reinsurance? reinsurance)
    {
        if (reinsurance is null)
        {
            return new double[model.Arrivals.StateCount];
        }

        double[] cost = model.Arrivals.RateByState(law => (1 + reinsurance.Loading) * reinsurance.ExpectedCeded(law));
        Guard.That(cost.All(double.IsFinite), "reinsurance", $"cedes claims with an infinite mean, so it has no finite price.");

        // Absolute ruin needs one ruin level for all states, so there the price is the long-run mean.
        return model.HasAbsoluteRuin ? [.. Enumerable.Repeat(Vectors.Dot(cost, model.Arrivals.Stationary), cost.Length)] : cost;
    }

    private static bool Continues(Layer? below, double height, double[] rates, double interest) =>
        below is not null && below.Interest == interest
        && rates.Select((rate, state) => Math.Abs(below.RateAt(state, height) - rate) <= 4 * Scalars.Epsilon * rate).All(same => same);
}
