using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Tests.Layers;

/// <summary>Poisson arrivals and exponential claims under any premium rule: −ψ′ is proportional to e^(λ∫dx/p − βx)/p(x).</summary>
/// <remarks>Segerdahl's formula and Schmidli's (10) are cases of it. The integrals are summed in logarithms, so that none overflows.</remarks>
internal static class ExponentialClaims
{
    /// <summary>ψ at rising heights. Its own rounding is about 1e-16 times the largest exponent.</summary>
    public static double[] Ruin(IReadOnlyList<Layer> layers, double claimRate, double beta, double[] heights)
    {
        double[] logs = [.. heights.Select(_ => double.NegativeInfinity)];
        bool isAbsolute = layers[0].Premium[0] == 0;
        double x = isAbsolute ? 1e-18 / beta : 0, exponent = 0, total = -Math.Log(claimRate), lost = 0;
        GaussRule rule = GaussRule.Of(16);
        for (int i = 0, passed = 0; ;)
        {
            i += i + 1 < layers.Count && x >= layers[i + 1].Bottom ? 1 : 0;
            passed = heights.Count(height => height <= x);
            double p = layers[i].RateAt(0, x), r = layers[i].Interest;
            double Rise(double t) => (claimRate * (r == 0 ? t / p : Scalars.LogOnePlus(r * t / p) / r)) - (beta * t);

            double step = 1 / (Math.Abs((claimRate / p) - beta) / 4 + (2 * r / p) + (Math.Sqrt(claimRate * r) / p));
            double end = Math.Min(x + step, Math.Min(i + 1 < layers.Count ? layers[i + 1].Bottom : double.MaxValue, passed < heights.Length ? heights[passed] : double.MaxValue));
            double width = end - x, piece = exponent + Math.Log(width * rule.Nodes.Zip(rule.Weights, (s, w) => w * Math.Exp(Rise(s * width)) / (p + (r * s * width))).Sum());
            total = Add(total, piece);
            for (int k = 0; k < passed; k++)
            {
                logs[k] = Add(logs[k], piece);
            }

            // Measured from the total so far, the exponents that matter stay small.
            double change = Rise(width) - total - lost, moved = exponent + change;
            (lost, exponent, x) = (moved - exponent - change, moved, end);
            logs = Array.ConvertAll(logs, log => log - total);
            (piece, total) = (piece - total, 0);
            if (passed == heights.Length && i + 1 == layers.Count && claimRate < beta * p && piece < logs[^1] - 45)
            {
                return [.. logs.Select((log, k) => isAbsolute && heights[k] == 0 ? 1 : Math.Exp(log))];
            }
        }
    }

    private static double Add(double first, double second) => Math.Max(first, second) + Scalars.LogOnePlus(Math.Exp(-Math.Abs(first - second)));
}
