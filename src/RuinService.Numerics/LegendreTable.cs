using System.Collections.Concurrent;

namespace RuinService.Numerics;

/// <summary>The Legendre series on [0, 1] of the polynomials that are 1 at one Gauss point and 0 at the others.</summary>
internal sealed class LegendreTable
{
    private static readonly ConcurrentDictionary<int, LegendreTable> Tables = new();

    private readonly double[][] _cardinals;

    private LegendreTable(int order)
    {
        GaussRule rule = GaussRule.Of(order);
        Nodes = rule.Nodes;
        _cardinals = new double[order][];
        for (int j = 0; j < order; j++)
        {
            GaussRule.Legendre((2 * Nodes[j]) - 1, _cardinals[j] = new double[order]);
            for (int k = 0; k < order; k++)
            {
                _cardinals[j][k] *= ((2 * k) + 1) * rule.Weights[j];
            }
        }
    }

    public double[] Nodes { get; }

    public static LegendreTable Of(int order) => Tables.GetOrAdd(order, static n => new LegendreTable(n));

    public ReadOnlySpan<double> Cardinal(int node) => _cardinals[node];
}
