using RuinService.Core.Distributions;
using RuinService.Core.Processes;

namespace RuinService.Core.Models;

/// <summary>The renewal model of Albrecher, Boxma and Ivanovs, in which the wait before a claim sets its law.</summary>
public sealed class DependentSparreAndersenModel : RiskModel
{
    /// <summary>Checks and builds the model.</summary>
    /// <param name="premiumRate">c, money per unit of time.</param>
    /// <param name="waitingTime">The time between claims.</param>
    /// <param name="thresholds">Rising times. A claim after a wait in [thresholds[i − 1], thresholds[i]) is of class i.</param>
    /// <param name="claimSizes">The law of each class: one more than there are thresholds.</param>
    public DependentSparreAndersenModel(double premiumRate, Distribution waitingTime, IReadOnlyList<double> thresholds, IReadOnlyList<Distribution> claimSizes)
        : base(Classed(waitingTime, thresholds, claimSizes), Tariff.Constant(Guard.Positive(premiumRate))) => ClaimClassCount = claimSizes.Count;

    private static RenewalArrivals Classed(Distribution waitingTime, IReadOnlyList<double> thresholds, IReadOnlyList<Distribution> claimSizes) => new(
        Guard.NotNull(waitingTime),
        Guard.Rising(Guard.Each(thresholds, Guard.Positive), nameof(thresholds)),
        Guard.Each(Guard.Count(claimSizes, thresholds.Count + 1), Guard.NotNull, nameof(claimSizes)));
}
