using System.Numerics;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Phases;

/// <summary>What a claim is worth if it crosses the ruin level in a given phase.</summary>
internal static class DeficitWeights
{
    private static readonly Fidelity Finest = new(1e-15, false);

    /// <summary>The expectation of the payoff's factor in the deficit, from each phase.</summary>
    public static Complex[] Of(PhaseForm form, Payoff payoff, CancellationToken cancellation)
    {
        if (payoff.DeficitAbove is double above)
        {
            return form.Advance(form.Mass(), above, asRow: false, cancellation);
        }

        if (payoff.DeficitWithin is double within)
        {
            return Within(form, within, cancellation);
        }

        Complex[] pivots = form.Pivots(payoff.DeficitDecay), weights = form.SolveColumn(pivots, [.. form.Exit]);
        for (int k = 1; k <= payoff.DeficitPower; k++)
        {
            weights = form.SolveColumn(pivots, Array.ConvertAll(weights, weight => k * weight));
        }

        return weights;
    }

    /// <summary>e^(Tx)·column, or row·e^(Tx).</summary>
    public static Complex[] Advance(this PhaseForm form, Complex[] vector, double x, bool asRow, CancellationToken cancellation) =>
        form.Links.Length == 0
            ? [.. vector.Select((value, k) => form.Diagonal[k].Real * x < -750 ? 0 : value * Complex.Exp(form.Diagonal[k] * x))]
            : new Flow(new BareChain(form, asRow), Finest, cancellation).Advance(vector, x);

    // Not one minus the tail, which would lose a small probability: the mass is collected in one more phase.
    private static Complex[] Within(PhaseForm form, double deficit, CancellationToken cancellation)
    {
        if (form.Links.Length == 0)
        {
            return [.. form.Mass().Select((mass, k) => -mass * Scalars.ExpMinusOne(form.Diagonal[k] * deficit))];
        }

        int n = form.Order;
        Link[] links = [.. form.Links.Concat(form.Exit.Select((rate, k) => new Link(k, n, rate))).OrderBy(link => link.From)];
        var collecting = new PhaseForm([.. form.Initial, 0], [.. form.Diagonal, 0], links, new Complex[n + 1]);
        return collecting.Advance([.. new Complex[n], 1], deficit, asRow: false, cancellation)[..n];
    }

    private sealed class BareChain(PhaseForm form, bool asRow) : IFlowGenerator
    {
        public double[] Importance { get; } = [.. form.Diagonal.Select(_ => 1.0)];

        public Complex[] Diagonal => form.Diagonal;

        public Complex[] Apply(Complex[] vector) => form.Times(vector, asRow);

        public Action<Span<Complex>> Resolvent(Complex shift)
        {
            Complex[] pivots = form.Pivots(shift);
            return asRow ? row => form.SolveRowInPlace(pivots, row) : column => form.SolveColumnInPlace(pivots, column);
        }
    }
}
