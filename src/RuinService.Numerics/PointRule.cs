using System.Numerics;
using System.Runtime.CompilerServices;

namespace RuinService.Numerics;

/// <summary>A reusable list of weighted points. Lₖ is the Legendre polynomial on the interval in question.</summary>
internal sealed class PointRule
{
    private double[] _points = new double[256];
    private double[] _weights = new double[256];

    public int Count { get; private set; }

    public ReadOnlySpan<double> Points => _points.AsSpan(0, Count);

    public ReadOnlySpan<double> Weights => _weights.AsSpan(0, Count);

    public void Clear() => Count = 0;

    public void Add(double point, double weight) => Add([point], [weight], 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> points, ReadOnlySpan<double> weights, double scale)
    {
        if (Count + points.Length + Vector<double>.Count > _points.Length)
        {
            Array.Resize(ref _points, 2 * (Count + points.Length));
            Array.Resize(ref _weights, _points.Length);
        }

        for (int i = 0; i < points.Length; i++, Count++)
        {
            (_points[Count], _weights[Count]) = (points[i], scale * weights[i]);
        }
    }

    /// <summary>Σ weight·Lₖ(t), with t running from 0 at <paramref name="start"/> to 1 at <paramref name="end"/>, which may be the lower.</summary>
    /// <param name="start">Where t is 0.</param>
    /// <param name="end">Where t is 1.</param>
    /// <param name="moments">Takes the sums from k = 0 on.</param>
    /// <param name="ramped">Multiplies each weight by t, so that an integrand that vanishes at the start keeps its relative accuracy.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Moments(double start, double end, Span<double> moments, bool ramped = false)
    {
        Span<Vector<double>> sums = stackalloc Vector<double>[moments.Length];
        Span<double> ratios = stackalloc double[moments.Length];
        for (int k = 0; k < ratios.Length; k++)
        {
            ratios[k] = k / (k + 1.0);
        }

        _points.AsSpan(Count, Vector<double>.Count).Fill(start);
        _weights.AsSpan(Count, Vector<double>.Count).Clear();
        for (int i = 0; i < Count; i += Vector<double>.Count)
        {
            Vector<double> t = (new Vector<double>(_points, i) - new Vector<double>(start)) / (end - start), x = t + t - Vector<double>.One;
            Vector<double> previous = default, current = new Vector<double>(_weights, i) * (ramped ? t : Vector<double>.One);
            for (int k = 0; k < sums.Length; k++)
            {
                sums[k] += current;
                (previous, current) = (current, Vector.MultiplyAddEstimate(x * (1 + ratios[k]), current, previous * -ratios[k]));
            }
        }

        for (int k = 0; k < moments.Length; k++)
        {
            moments[k] = Vector.Sum(sums[k]);
        }
    }

    /// <summary>Replaces a longer list by <paramref name="order"/> Gauss points, with the same sums for all polynomials of lower degree.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Compress(double from, double to, int order)
    {
        if (Count <= order)
        {
            return;
        }

        Span<double> moments = stackalloc double[order];
        Moments(from, to, moments);
        LegendreTable table = LegendreTable.Of(order);
        for (Count = 0; Count < order; Count++)
        {
            (_points[Count], _weights[Count]) = (from + ((to - from) * table.Nodes[Count]), Vectors.Dot(table.Cardinal(Count), moments));
        }
    }
}
