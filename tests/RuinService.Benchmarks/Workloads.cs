using RuinService.Core.Distributions;
using RuinService.Core.Models;

namespace RuinService.Benchmarks;

/// <summary>Phase-type models of any size, each with a mean claim of 1, one claim per unit of time and a 20% loading.</summary>
internal static class Workloads
{
    public static double[] Grid(int points) => [.. Enumerable.Range(0, points).Select(i => 50.0 * i / (points - 1))];

    public static RiskModel Classical(int phases) => new CramerLundbergModel(1.2, 1, ErlangMixture(2, phases / 2));

    public static RiskModel Renewal() => new SparreAndersenModel(1.2, Distribution.Gamma(10, 10), ErlangMixture(4, 5));

    /// <summary>States on a ring, with Erlang(5) claims in each.</summary>
    public static RiskModel Modulated(int states) => new MarkovModulatedModel(
        [.. Enumerable.Range(0, states).Select(i => Enumerable.Range(0, states).Select(j => i == j ? -2.0 : (i + 1) % states == j || (j + 1) % states == i ? 1 : 0).ToArray())],
        [.. Enumerable.Range(0, states).Select(i => new ModulatedState(1.2, 0.5 + (i / (states - 1.0)), Distribution.Gamma(5, 5)))]);

    private static Distribution ErlangMixture(int shape, int parts) =>
        Distribution.Mixture([.. Enumerable.Range(0, parts).Select(k => (1.0 / parts, Distribution.Gamma(shape, shape / (0.5 + (k / (parts - 1.0))))))]);
}
