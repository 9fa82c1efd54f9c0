using System.Numerics;
using RuinService.Core.Distributions;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Phases.Sums;

/// <summary>A gamma law is an Erlang law plus one of shape f &lt; 1, which is a mixture of exponentials whose means have a Beta(f, 1 − f) law.</summary>
/// <remarks>The trapezoid rule in ln(rate − 1), with a Gauss rule for each end. All weights are positive.</remarks>
internal static class GammaSum
{
    /// <summary>From this shape on a fitted sum is shorter than the chain.</summary>
    public const double LargestShape = 100;

    /// <summary>The fractional part of a law of rate 1.</summary>
    public static ExponentialSum Fraction(double shape, TailNeeds needs, Fidelity fidelity)
    {
        double fraction = shape - Math.Floor(shape), digits = 2 - Math.Log(fidelity.Relative), shift = fidelity.IsCheck ? 0.63 : 0;
        double step = Math.PI * Math.PI / (digits + 1 + shift);

        // Where the sum is cut: e^(−rate·x) is a polynomial in the rate below, and a claim is too small to tell from its mean above.
        double slow = Math.Log(3 / Math.Clamp(needs.Reach, 10, 750 + (4 * shape))) - shift, fast = Math.Max(1, (digits / (shape + 1)) - 2) + shift;
        List<(double Node, double Weight)> slowest = [], fastest = [];
        List<(Complex, Complex)> terms = [];
        int first = (int)((slow - 38) / step), last = (int)((fast + 38) / step);
        for (int k = first; k <= last; k++)
        {
            // Beyond both ends the weights are geometric series.
            double at = (k + shift) * step, excess = Math.Exp(at);
            double series = k == first ? -Scalars.ExpMinusOne((fraction - 1) * step) : k == last ? -Scalars.ExpMinusOne(-fraction * step) : 1;
            double weight = Math.Exp((1 - fraction) * at) / (1 + excess) / series;
            if (at < slow)
            {
                slowest.Add((Math.Exp(at - slow), weight));
            }
            else if (at > fast)
            {
                fastest.Add((Math.Exp(fast) / (1 + excess), weight));
            }
            else
            {
                terms.Add((weight, 1 + excess));
            }
        }

        int order = (int)(digits / 5) + 3;
        terms.AddRange(GaussCompression.Of(slowest, order).Select(point => ((Complex)point.Weight, (Complex)(1 + (point.Node * Math.Exp(slow))))));
        terms.AddRange(GaussCompression.Of(fastest, order).Select(point => ((Complex)point.Weight, (Complex)(Math.Exp(fast) / point.Node))));
        return ExponentialSum.Normalised(terms, fraction);
    }

    /// <summary>The fractional part, followed by the chain of the whole part.</summary>
    public static PhaseForm ToForm(ExponentialSum fraction, GammaLaw law)
    {
        PhaseForm head = fraction.ToForm(1 / law.Rate);
        int n = head.Order, chain = (int)law.Shape;
        return chain == 0 ? head : new PhaseForm(
            [.. head.Initial, .. new Complex[chain]],
            [.. head.Diagonal, .. Enumerable.Repeat<Complex>(-law.Rate, chain)],
            [.. head.Exit.Select((rate, k) => new Link(k, n, rate)), .. Enumerable.Range(n, chain - 1).Select(k => new Link(k, k + 1, law.Rate))],
            [.. new Complex[n + chain - 1], law.Rate]);
    }
}
