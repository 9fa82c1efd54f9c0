using RuinService.Core.Distributions;
using RuinService.Core.Processes;

namespace RuinService.Core.Models;

/// <summary>Surplus U(t) = u + ct − S(t) + σW(t), with S compound Poisson.</summary>
public sealed class CramerLundbergModel : RiskModel
{
    /// <summary>Checks and builds the model.</summary>
    /// <param name="premiumRate">c, money per unit of time.</param>
    /// <param name="claimRate">λ, claims per unit of time.</param>
    /// <param name="claimSize">The size of a claim, in money.</param>
    /// <param name="volatility">σ, money per square root of time. With it, ruin is also split by cause.</param>
    public CramerLundbergModel(double premiumRate, double claimRate, Distribution claimSize, double? volatility = null)
        : base(MarkovArrivals.Poisson(Guard.Positive(claimRate), Guard.NotNull(claimSize)), Tariff.Constant(Guard.Positive(premiumRate))) =>
        Diffusion = volatility is double sigma ? Guard.NotNegative(sigma, nameof(volatility)) : null;
}
