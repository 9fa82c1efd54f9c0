using RuinService.Core.Distributions;
using RuinService.Core.Processes;

namespace RuinService.Core.Questions.Asymptotics;

/// <summary>Poisson arrivals at a constant premium, perhaps with a Brownian term, by whichever family they were described.</summary>
internal sealed record ClassicalProcess(double Premium, double Rate, Distribution Claim, double Variance)
{
    /// <summary>Null for any other process.</summary>
    public static ClassicalProcess? Of(RiskProcess process) => !process.HasConstantPremium ? null : process.Arrivals switch
    {
        MarkovArrivals { Transitions: [{ Claim: { } claim, Payment: 0, Rate: var rate }] } => new(process.Layers[0].Premium[0], rate, claim, process.Volatility * process.Volatility),
        RenewalArrivals { Wait.PhaseCount: 1, Thresholds.Count: 0 } renewal => new(process.Layers[0].Premium[0], 1 / renewal.Wait.Mean, renewal.Claims[0], 0),
        _ => null,
    };

    /// <summary>A derivative of κ, of order 1 or more.</summary>
    public double Derivative(int order, double alpha) =>
        (Rate * (alpha == 0 ? Claim.Moment(order) : Claim.TiltedMoment(alpha, order))) + order switch { 1 => (Variance * alpha) - Premium, 2 => Variance, _ => 0 };
}
