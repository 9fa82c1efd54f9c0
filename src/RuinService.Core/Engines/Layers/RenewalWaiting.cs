using System.Numerics;
using RuinService.Core.Engines.Phases;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Layers;

/// <summary>Renewal arrivals: the m phases of the wait are eliminated one by one, in O(p³ + pm(p + n)) a cell.</summary>
internal sealed class RenewalWaiting(ClaimPhases claims, PhaseForm wait) : IWaiting
{
    public PhaseForm Wait => wait;

    public Complex[] Mass { get; } = wait.Mass();

    /// <summary>For each phase, the first one that is linked to it; itself if there is none.</summary>
    public int[] FirstSource { get; } = wait.Links.Aggregate(Enumerable.Range(0, wait.Order).ToArray(), (first, link) =>
    {
        first[link.To] = Math.Min(first[link.To], link.From);
        return first;
    });

    public Slab Factorise(CellProblem problem) => new RenewalEquations(problem, this).Respond();

    public Complex[] AtStandstill(Complex[] payoff, Complex discount) =>
        [Vectors.Dot(wait.Initial, wait.SolveColumn(wait.Pivots(discount), [.. wait.Exit])) * Vectors.Dot(claims.Chain.Initial, payoff)];
}
