using RuinService.Core.Distributions;
using RuinService.Core.Processes;

namespace RuinService.Core.Engines.Simulation;

/// <summary>The scales of a process, and the margins that keep rounding from deciding a tie.</summary>
internal static class Scales
{
    /// <summary>Ruin less likely than e^(−Underflow) is reported as 0, with that bound as its error.</summary>
    public const double Underflow = 650;

    /// <summary>A length of the order of the largest claims; finite even where their mean is not.</summary>
    public static double ClaimSize(this RiskProcess process) => process.Arrivals.ClaimLaws.Distinct().Select(Size).DefaultIfEmpty(1).Max();

    public static bool HasHeavyTail(this RiskProcess process) => process.Arrivals.ClaimLaws.Any(law => law.DecayRate == 0);

    /// <summary>The last time that counts. Fixed waits that add up to the horizon must not miss it by a rounding error.</summary>
    public static double End(double? horizon) => horizon * (1 + 1e-12) ?? double.PositiveInfinity;

    /// <summary>The deficit that is still no ruin. With fixed waits and claims a path can land exactly on the ruin level.</summary>
    public static double Margin(this RiskProcess process) =>
        process.Arrivals is RenewalArrivals renewal && renewal.Wait.Components.Any(part => part.Law is DiscreteLaw) ? 1e-11 * process.ClaimSize() : 0;

    /// <summary>About how many events a path has before the horizon.</summary>
    public static double EventsWithin(this Arrivals arrivals, double horizon) => horizon * (arrivals is RenewalArrivals renewal
        ? 1 / Size(renewal.Wait)
        : ((MarkovArrivals)arrivals).Transitions.Sum(move => arrivals.Stationary[move.From] * move.Rate));

    private static double Size(Distribution law) => law.Components.Sum(part => part.Weight * part.Law switch
    {
        LomaxLaw { Shape: < 2 } lomax => lomax.Scale,
        ParetoTypeOneLaw { Shape: < 2 } pareto => 2 * pareto.Min,
        var other => Math.Min(other.Mean, 1e150),
    });
}
