using RuinService.Core.Distributions;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Phases.Sums;

internal static class ExponentialSums
{
    public static IReadOnlyList<PhaseForm> Approximate(Distribution law, TailNeeds needs, Fidelity fidelity, CancellationToken cancellation) =>
        throw new NumericalException("Not built yet.");
}
