using System.Numerics;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Grid;

/// <summary>The values at height 0, where a path cannot leave it. The solution may have an infinite slope there.</summary>
internal static class RuinLevel
{
    /// <summary>Whether the surplus does not rise at height 0.</summary>
    public static bool IsSingular(RiskProcess process) => process.Layers[0].Premium[0] == 0;

    public static bool IsKnown(RiskProcess process) => process.Volatility > 0 || IsSingular(process);

    /// <summary>By state; null unless <see cref="IsKnown"/>.</summary>
    public static Complex[]? Values(StateSystem system, Sources sources, int payoff)
    {
        if (!IsSingular(system.Process))
        {
            return system.Diffusion > 0 ? [sources.Payoffs[payoff].AtOscillation] : null;
        }

        // The first claim that is not 0 ruins.
        int m = system.Arrivals.StateCount;
        ComplexMatrix waiting = ComplexMatrix.From(system.Arrivals.Quiet);
        var values = new Complex[m];
        for (int i = 0; i < m; i++)
        {
            waiting[i, i] -= system.Discount;
            foreach (var (law, rates, next) in system.Flows.Take(system.Arrivals.Streams.Count).Where(flow => flow.Rates[i] != 0))
            {
                values[i] -= rates[i] * sources.ByPayoff[payoff][law].AtZero();
                double empty = rates[i] * (1 - sources.Survival[law].AtZero());
                for (int j = 0; j < m; j++)
                {
                    waiting[i, j] += empty * next[j];
                }
            }
        }

        new ComplexLu(waiting).Solve(values);
        return values;
    }
}
