using RuinService.Core.Caching;

namespace RuinService.Core.Engines.Grid;

/// <summary>A Legendre series for each payoff, state and element. Only the <see cref="Sweep"/> that makes it writes to it.</summary>
internal sealed class Polynomials(int payoffs, int states, int elements, int modes) : ICacheable
{
    private readonly double[] _series = new double[payoffs * states * elements * modes];

    public int Modes => modes;

    /// <summary>For each element, the largest discounted probability of rising through it before ruin.</summary>
    public double[] Passage { get; } = new double[elements];

    /// <summary>For each element, how far the elimination up to it misses the constant 1.</summary>
    public double[] Rounding { get; } = new double[elements];

    public long Bytes => 200 + (8L * (_series.Length + (2 * elements)));

    public Span<double> Series(int payoff, int state, int element) => _series.AsSpan(((((payoff * states) + state) * elements) + element) * modes, modes);
}
