using RuinService.Core.Distributions;
using RuinService.Core.Processes;

namespace RuinService.Core.Models;

/// <summary>Independent waits of any law between claims. It starts just after a claim.</summary>
public sealed class SparreAndersenModel : RiskModel
{
    /// <summary>Checks and builds the model.</summary>
    /// <param name="premiumRate">c, money per unit of time.</param>
    /// <param name="waitingTime">The time between claims.</param>
    /// <param name="claimSize">The size of a claim, in money.</param>
    public SparreAndersenModel(double premiumRate, Distribution waitingTime, Distribution claimSize)
        : base(new RenewalArrivals(Guard.NotNull(waitingTime), [], [Guard.NotNull(claimSize)]), Tariff.Constant(Guard.Positive(premiumRate)))
    {
    }
}
