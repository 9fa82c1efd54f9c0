using System.Runtime.CompilerServices;
using RuinService.Numerics;
using static RuinService.Core.Engines.Grid.Basis;

namespace RuinService.Core.Engines.Grid;

/// <summary>E[∫Lₐ(x)·Lᵦ(x − X)dx] for x in one element and x − X in another: what a claim carries between them.</summary>
/// <remarks>The inner integral is a polynomial in X while the overlap grows, while it slides and while it shrinks, so three sets of moments give it exactly.</remarks>
internal sealed class ClaimBlocks(ClaimMeasure claims)
{
    public const int Size = Modes * Modes;

    private const int Terms = 2 * Modes;

    // Series in t of the blocks for two unit elements: of the overlap t, over t; and of the derivative in the shift t.
    private static readonly double[][] Growing = Series(MeanOverlap);
    private static readonly double[][] Leaving = Series(ShiftDerivative);

    private readonly PointRule _rule = new();
    private readonly double[] _moments = new double[Terms];
    private readonly double[] _overlap = new double[Size];
    private readonly double[] _window = new double[Size];

    /// <summary>The block of an element with itself, less that of a claim of 0, which would cancel on a wide element.</summary>
    public double[] Within(double width)
    {
        var block = new double[Size];
        claims.SurvivalMoments(0, width, _moments, _rule);
        Combine(Leaving, block);
        return block;
    }

    /// <summary>The block from the element [bottom, top] to a lower one, with a row for each mode of the lower.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Between(double bottom, double top, double lowBottom, double lowTop, Span<double> block)
    {
        double near = bottom - lowTop, far = top - lowBottom;
        double full = Math.Min(bottom - lowBottom, top - lowTop), past = Math.Max(bottom - lowBottom, top - lowTop);
        double narrow = Math.Min(top - bottom, lowTop - lowBottom), ratio = narrow / Math.Max(top - bottom, lowTop - lowBottom);
        bool upperIsWide = top - bottom > narrow;

        // Built with the wide element in the rows. Mirroring both elements swaps their parts, and only changes signs.
        block.Clear();
        AddCorner(near, full, ratio, mirrored: false, block);
        AddCorner(far, past, ratio, mirrored: true, block);
        AddSliding(full, past, ratio, block);
        for (int a = 0; a < Modes; a++)
        {
            for (int b = 0; b < a; b++)
            {
                var (under, over) = (block[(a * Modes) + b], block[(b * Modes) + a]);
                (block[(a * Modes) + b], block[(b * Modes) + a]) = upperIsWide ? (over, under) : (Sign(a + b) * under, Sign(a + b) * over);
            }
        }

        Vectors.Scale(block, narrow);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCorner(double touching, double covered, double ratio, bool mirrored, Span<double> block)
    {
        claims.Sample(Math.Min(touching, covered), Math.Max(touching, covered), _rule);
        if (_rule.Count == 0)
        {
            return;
        }

        _rule.Moments(touching, covered, _moments, ramped: true);
        Combine(Growing, _overlap);
        Restrict(0, ratio, _window);
        for (int a = 0; a < Modes; a++)
        {
            for (int b = 0; b < Modes; b++)
            {
                double sum = 0;
                for (int k = 0; k <= a; k++)
                {
                    sum += _window[(a * Modes) + k] * _overlap[(k * Modes) + b];
                }

                block[(a * Modes) + b] += mirrored ? Sign(a + b) * sum : sum;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSliding(double from, double to, double ratio, Span<double> block)
    {
        claims.Sample(from, to, _rule);
        _rule.Compress(from, to, Modes);
        Array.Clear(_overlap);
        for (int i = 0; i < _rule.Count; i++)
        {
            Restrict((_rule.Points[i] - from) / (to - from) * (1 - ratio), ratio, _window);
            Vectors.AddScaled(_overlap, _rule.Weights[i], _window);
        }

        for (int i = 0; i < Size && _rule.Count > 0; i++)
        {
            block[i] += _overlap[i] / ((2 * (i % Modes)) + 1);
        }
    }

    private void Combine(double[][] series, double[] block)
    {
        Array.Clear(block);
        for (int k = 0; k < Terms; k++)
        {
            Vectors.AddScaled(block, _moments[k], series[k]);
        }
    }

    private static double[][] Series(Func<double, double[]> blockAt)
    {
        LegendreTable table = LegendreTable.Of(Terms);
        double[][] series = [.. table.Nodes.Select(_ => new double[Size])];
        for (int j = 0; j < Terms; j++)
        {
            double[] block = blockAt(table.Nodes[j]);
            for (int k = 0; k < Terms; k++)
            {
                Vectors.AddScaled(series[k], table.Cardinal(j)[k], block);
            }
        }

        return series;
    }

    // The mean of Lₐ(s)·Lᵦ(1 − t + s) over s in [0, t].
    private static double[] MeanOverlap(double t)
    {
        GaussRule rule = GaussRule.Of(Modes);
        double[] block = new double[Size], upper = new double[Modes], lower = new double[Modes];
        for (int i = 0; i < Modes; i++)
        {
            GaussRule.Legendre((2 * t * rule.Nodes[i]) - 1, upper);
            GaussRule.Legendre(1 - (2 * t * (1 - rule.Nodes[i])), lower);
            for (int a = 0; a < Modes; a++)
            {
                Vectors.AddScaled(block.AsSpan(a * Modes, Modes), rule.Weights[i] * upper[a], lower);
            }
        }

        return block;
    }

    // The derivative in t of ∫Lₐ(x)·Lᵦ(x − t)dx over [t, 1].
    private static double[] ShiftDerivative(double t)
    {
        double[] block = new double[Size], values = new double[Modes], overlap = MeanOverlap(1 - t);
        GaussRule.Legendre((2 * t) - 1, values);
        for (int i = 0; i < Size; i++)
        {
            var (a, b) = Math.DivRem(i, Modes);
            block[i] = -values[a] * Sign(b);
            for (int k = 0; k < b; k++)
            {
                block[i] -= ((2 * k) + 1) * Slope(k, b) * (1 - t) * overlap[(k * Modes) + a];
            }
        }

        return block;
    }
}
