using System.Numerics;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Phases.Sums;

/// <summary>(1 + x)^−shape is a gamma mixture of exponentials. This is the trapezoid rule for it in the logarithm of the rate.</summary>
/// <remarks>The rates too slow to matter one by one give way to a Gauss rule that keeps the tail moments.</remarks>
internal static class LomaxSum
{
    // Times the reach. Below this rate e^(−rate·x) is close to a polynomial in the rate.
    private const double SlowRate = 3;

    private const double DeepestSpill = 110;

    public static ExponentialSum Of(double shape, TailNeeds needs, Fidelity fidelity)
    {
        // Matching the mean stretches the law, which a steep tail feels in proportion to its shape.
        double digits = 2 + Math.Log(Math.Clamp(shape, 1, 700) / fidelity.Relative), step = Step(shape, digits + (fidelity.IsCheck ? 1 : 0));
        int order = (int)Math.Min(needs.Order, Math.Ceiling(shape) - 1);
        double depth = needs.DistantPower is int power && power < shape ? Math.Min(DeepestSpill, digits / (shape - power)) : 0;

        // Positions are logarithms of the rate over the shape, where the mixing density peaks.
        double LogWeight(double position) => shape * (position - Scalars.ExpMinusOne(position));
        double slow = Math.Min(Math.Log(SlowRate / (shape * (1 + needs.Reach))) - depth, -1) - (fidelity.IsCheck ? 0.7 : 0);
        double at = fidelity.IsCheck ? 0.37 * step : 0;
        while (LogWeight(at) > -digits - 2)
        {
            at += step;
        }

        List<(Complex, Complex)> terms = [];
        for (; at > slow && (at > 0 || LogWeight(at) > Math.Log(ExponentialSum.LeastWeight)); at -= step)
        {
            terms.Add((Math.Exp(LogWeight(at)), shape * Math.Exp(at)));
        }

        if (at <= slow)
        {
            // Weighing by rate^−order makes the rule exact for the tail moments.
            double top = at, peak = LogWeight(top);
            List<(double Node, double Weight)> rest = [];
            for (; at > top - 40 && rest.Count < 2000; at -= step)
            {
                rest.Add((Math.Exp(at - top), Math.Exp(LogWeight(at) - peak - (order * (at - top)))));
            }

            // From here on the weights are a geometric series.
            rest[^1] = (rest[^1].Node, rest[^1].Weight / -Scalars.ExpMinusOne((order - shape) * step));
            foreach (var (node, weight) in GaussCompression.Of(rest, (int)((digits / 5) + (order / 2.0) + 3)))
            {
                terms.Add((Math.Exp(peak) * weight * Math.Pow(node, order), shape * Math.Exp(top) * node));
            }
        }

        return ExponentialSum.Normalised(terms, shape > 1 ? 1 / (shape - 1) : double.PositiveInfinity);
    }

    // The relative error of the rule is 2|Γ(shape + iω)|/Γ(shape) at ω = 2π/step, for every x.
    private static double Step(double shape, double digits)
    {
        double a = Math.Max(shape, 1), frequency = 4;
        while ((frequency * Math.Atan(frequency / a)) - ((a - 0.5) * Scalars.LogOnePlus(frequency * frequency / (a * a)) / 2) < digits)
        {
            frequency *= 1.01;
        }

        return Math.Tau / frequency;
    }
}
