using RuinService.Core.Distributions;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Grid;

/// <summary>Sums a polynomial over any range of n atoms in O(log n): each run of 64·2ᵏ atoms has a short rule with the same moments.</summary>
internal sealed class AtomTree
{
    private const int Order = (2 * Basis.Modes) + 1;
    private const int Leaf = 64;

    private readonly DiscreteLaw _law;
    private readonly List<(double[] Points, double[] Weights)> _levels = [];

    public AtomTree(DiscreteLaw law, CancellationToken cancellation)
    {
        _law = law;
        var rule = new PointRule();
        var (points, weights) = (law.Values, law.Weights);
        for (int run = Leaf, taken = Leaf; run <= law.Values.Length; run *= 2, taken = 2 * Order)
        {
            int runs = law.Values.Length / run;
            _levels.Add((new double[runs * Order], new double[runs * Order]));
            for (int i = 0; i < runs; i++)
            {
                cancellation.ThrowIfCancellationRequested();
                rule.Clear();
                rule.Add(points.AsSpan(i * taken, taken), weights.AsSpan(i * taken, taken), 1);
                rule.Compress(law.Values[i * run], law.Values[((i + 1) * run) - 1], Order);
                rule.Points.CopyTo(_levels[^1].Points.AsSpan(i * Order));
                rule.Weights.CopyTo(_levels[^1].Weights.AsSpan(i * Order));
            }

            (points, weights) = _levels[^1];
        }
    }

    /// <summary>The tree and the law that it keeps alive.</summary>
    public long Bytes => 40L * _law.Values.Length;

    /// <summary>Adds points that stand for the atoms in [from, to).</summary>
    public void Sample(double from, double to, double share, PointRule rule)
    {
        for (int next = _law.FirstFrom(from), end = _law.FirstFrom(to); next < end;)
        {
            int level = -1;
            while (next % (Leaf << (level + 1)) == 0 && next + (Leaf << (level + 1)) <= end)
            {
                level++;
            }

            int run = level < 0 ? Math.Min(end - next, Leaf - (next % Leaf)) : Leaf << level;
            var (points, weights) = level < 0 ? (_law.Values, _law.Weights) : _levels[level];
            var (start, length) = level < 0 ? (next, run) : (next / run * Order, Order);
            rule.Add(points.AsSpan(start, length), weights.AsSpan(start, length), share);
            next += run;
        }
    }
}
