using RuinService.Core.Engines;
using RuinService.Core.Processes;
using static System.FormattableString;

namespace RuinService.Core.Questions;

/// <summary>Which powers of the deficit and of the surplus before ruin have a finite expectation.</summary>
/// <remarks>
/// A claim from height x leaves a deficit y with density f(x + y), so it comes down to the claims' tail index, and to how much
/// discounted time the surplus spends at great heights.
/// </remarks>
internal static class MomentsAtRuin
{
    /// <summary>Why the payoff's expectation is infinite; null if it is finite.</summary>
    public static string? Missing(RiskProcess process, Payoff payoff, double discount, double? horizon)
    {
        double index = process.Arrivals.ClaimLaws.Select(law => law.TailIndex).DefaultIfEmpty(double.PositiveInfinity).Min();
        double order = payoff.DeficitDecay > 0 ? 0 : payoff.DeficitPower;
        if (horizon is null && payoff.SurplusDecay == 0)
        {
            // A decay in the deficit leaves only the claims that just reach the ruin level.
            double far = payoff.SurplusPower + (payoff.DeficitDecay > 0 ? -1 : payoff.DeficitPower) + TimeAtHeight(process, discount, index);
            order = payoff.IsBounded ? 0 : Math.Max(order, far);
        }

        return order < index ? null : Invariant($"it needs the claims' moment of order {order:G4}, and they have moments only below {index:G4}.");
    }

    // The power of x that the discounted time spent near height x grows with.
    private static double TimeAtHeight(RiskProcess process, double discount, double index) =>
        process.EarnsInterest ? -discount / process.Layers[^1].Interest
        : discount > 0 || process.Drift < 0 ? double.NegativeInfinity
        : 1;
}
