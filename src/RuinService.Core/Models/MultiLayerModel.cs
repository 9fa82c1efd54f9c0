using RuinService.Core.Processes;

namespace RuinService.Core.Models;

/// <summary>Premium and interest that depend on the surplus: in each layer dU = (c + rU)dt − dS.</summary>
public sealed class MultiLayerModel : RiskModel
{
    /// <summary>Checks and builds the model.</summary>
    /// <param name="ruin">Where the ruin level is.</param>
    /// <param name="thresholds">The rising surplus levels between layers, all above the ruin level.</param>
    /// <param name="layers">Lowest first; one more than there are thresholds.</param>
    /// <param name="arrivals">When claims come, and how large they are.</param>
    public MultiLayerModel(RuinKind ruin, IReadOnlyList<double> thresholds, IReadOnlyList<PremiumLayer> layers, ClaimArrivals arrivals)
        : base(Guard.NotNull(arrivals).Process, Ranges(ruin, Guard.Rising(thresholds), layers, arrivals.Process))
    {
        HasAbsoluteRuin = ruin == RuinKind.Absolute;
        StateNames = arrivals.HasStates ? new string?[arrivals.Process.StateCount] : null;
    }

    private static Tariff[] Ranges(RuinKind ruin, double[] thresholds, IReadOnlyList<PremiumLayer> layers, Arrivals arrivals)
    {
        Guard.That(Enum.IsDefined(ruin), nameof(ruin), $"is {ruin}; it must be ordinary or absolute.");
        PremiumLayer lowest = Guard.Each(Guard.Count(layers, thresholds.Length + 1), Guard.NotNull, nameof(layers))[0];
        double level = 0;
        if (ruin == RuinKind.Absolute)
        {
            Guard.That(lowest.InterestRate > 0, "layers[0].interestRate", $"is 0; absolute ruin is at -premiumRate/interestRate of the lowest layer, so it must be above 0.");
            level = -lowest.PremiumRate / lowest.InterestRate;
        }
        else
        {
            Guard.That(
                lowest.PremiumRate > 0 || (lowest.PremiumRate == 0 && lowest.InterestRate > 0),
                "layers[0].premiumRate",
                $"is {lowest.PremiumRate}, so the surplus could not rise in layer 0; it must be above 0.");
        }

        for (int i = 0; i < thresholds.Length; i++)
        {
            Guard.That(thresholds[i] > level, $"thresholds[{i}]", $"is {thresholds[i]}; it must be above the ruin level, {level}.");
            double rate = layers[i + 1].PremiumRate + (layers[i + 1].InterestRate * thresholds[i]);
            Guard.That(
                rate > 0,
                $"layers[{i + 1}].premiumRate",
                $"with the interest gives a rate of {rate} at a surplus of {thresholds[i]}, so the surplus could not rise in layer {i + 1}; the rate must be above 0.");
        }

        return [.. layers.Select((layer, i) =>
            new Tariff(i == 0 ? double.NegativeInfinity : thresholds[i - 1], [.. Enumerable.Repeat(layer.PremiumRate, arrivals.StateCount)], layer.InterestRate))];
    }
}

/// <summary>Where the ruin level of a <see cref="MultiLayerModel"/> is.</summary>
public enum RuinKind
{
    /// <summary>At 0.</summary>
    Ordinary,

    /// <summary>At −c/r of the lowest layer, where the interest owed eats the whole premium.</summary>
    Absolute,
}

/// <summary>One layer of a <see cref="MultiLayerModel"/>.</summary>
/// <param name="premiumRate">c, money per unit of time.</param>
/// <param name="interestRate">r, the force of interest on the whole surplus.</param>
public sealed class PremiumLayer(double premiumRate, double interestRate = 0)
{
    internal double PremiumRate { get; } = Guard.Finite(premiumRate);

    internal double InterestRate { get; } = Guard.NotNegative(interestRate);
}
