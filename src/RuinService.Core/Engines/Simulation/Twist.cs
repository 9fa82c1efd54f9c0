using RuinService.Core.Distributions;
using RuinService.Core.Processes;

namespace RuinService.Core.Engines.Simulation;

/// <summary>The change of measure by e^(α·loss − κt)·h(state), for given premiums. In this loss no claim counts for more than the limit.</summary>
internal sealed record Twist(double Alpha, double Kappa, double[] Vector, double[] Premium, double Limit = double.PositiveInfinity)
{
    public static Twist None(int states) => new(0, 0, [.. Enumerable.Repeat(1.0, states)], new double[states]);

    /// <summary>The twist that is a martingale with growth κ, or else a supermartingale. The claims must have light tails.</summary>
    public static Twist For(Arrivals arrivals, double[] premium, double volatility, double kappa)
    {
        var flat = new RiskProcess(arrivals, [new Layer(0, premium, 0)], 0, volatility);
        if (kappa == 0 && flat.Drift <= 0)
        {
            return None(arrivals.StateCount);
        }

        // Without a root every α will do: ruin is impossible, or the root is within rounding of the claims' decay rate.
        var cumulant = new Cumulant(flat);
        double alpha = cumulant.Root(kappa) ?? Math.Min(0.999 * cumulant.Bound, 100 / arrivals.ClaimLaws.Max(law => double.IsFinite(law.Maximum) ? law.Maximum : 10 * law.Mean));
        double[] vector = arrivals.StateCount == 1 ? [1] : cumulant.At(alpha).Vector;
        return vector.Length == 0 ? None(arrivals.StateCount) : new Twist(alpha, kappa, vector, premium);
    }

    /// <summary>min(X, limit) as the nodes of a quadrature, which give its generating function quickly for any α that does not overflow.</summary>
    public static Distribution Capped(Distribution law, double limit)
    {
        List<double> values = [limit], weights = [law.AtLeast(limit)];
        law.Discretise(0, limit, limit / 64, (x, weight) =>
        {
            values.Add(x);
            weights.Add(weight);
        });
        return DiscreteLaw.Of([.. values], [.. weights]);
    }

    public Sampler SamplerOf(Distribution claim, CancellationToken cancellation) =>
        double.IsFinite(Limit) ? Sampler.Capped(claim, x => Alpha * Math.Min(x, Limit), Alpha, Limit, cancellation) : Sampler.Tilted(claim, Alpha, cancellation);
}
