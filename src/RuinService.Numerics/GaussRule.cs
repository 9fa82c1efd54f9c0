using System.Collections.Concurrent;

namespace RuinService.Numerics;

/// <summary>The Gauss-Legendre rule on [0, 1], with rising nodes.</summary>
/// <remarks>MathNet's rules are good to only 1e-10 for orders that it has no table for.</remarks>
internal sealed class GaussRule
{
    private static readonly ConcurrentDictionary<int, GaussRule> Rules = new();

    private GaussRule(int order)
    {
        Nodes = new double[order];
        Weights = new double[order];
        var values = new double[order + 1];
        for (int i = 0; i < order; i++)
        {
            double x = -Math.Cos(Math.PI * (i + 0.75) / (order + 0.5)), slope = 0;
            for (int step = 0; step < 8; step++)
            {
                Legendre(x, values);
                slope = order * ((x * values[order]) - values[order - 1]) / ((x - 1) * (x + 1));
                x -= values[order] / slope;
            }

            Nodes[i] = (1 + x) / 2;
            Weights[i] = 1 / ((1 - x) * (1 + x) * slope * slope);
        }
    }

    public double[] Nodes { get; }

    public double[] Weights { get; }

    public static GaussRule Of(int order) => Rules.GetOrAdd(order, static n => new GaussRule(n));

    /// <summary>Fills <paramref name="values"/> with P₀(x), P₁(x), … for x in [−1, 1].</summary>
    public static void Legendre(double x, Span<double> values)
    {
        double previous = 0, current = 1;
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = current;
            (previous, current) = (current, ((((2 * k) + 1) * x * current) - (k * previous)) * (1.0 / (k + 1)));
        }
    }
}
