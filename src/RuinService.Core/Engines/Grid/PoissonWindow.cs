using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace RuinService.Core.Engines.Grid;

/// <summary>P(N = n) for Poisson counts with the means rate·(offset + i), as n rises from 0, over the i at which it is not negligible.</summary>
internal sealed class PoissonWindow(double rate, double offset, int length, double negligible)
{
    private readonly double[] _means = Means(rate, offset, length);
    private readonly double[] _weights = new double[length];
    private int _count = -1;

    public int Start { get; private set; }

    public int End { get; private set; }

    public static double Probability(int count, double mean) =>
        count == 0 ? Math.Exp(-mean) : Math.Exp((count * Math.Log(mean)) - mean - SpecialFunctions.FactorialLn(count));

    /// <summary>Moves on to the next n.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance()
    {
        double inverse = 1.0 / ++_count;
        int i = Start;
        for (; i <= End - Vector<double>.Count; i += Vector<double>.Count)
        {
            (new Vector<double>(_weights, i) * new Vector<double>(_means, i) * inverse).CopyTo(_weights, i);
        }

        for (; i < End; i++)
        {
            _weights[i] *= _means[i] * inverse;
        }

        while (End < length && ((_weights[End] = Probability(_count, _means[End])) > negligible || _means[End] < _count))
        {
            End++;
        }

        while (Start < End && _weights[Start] < negligible && _means[Start] < _count)
        {
            Start++;
        }
    }

    /// <summary>Adds scale·P(N = n)·values[i − first] to sums[i] wherever both exist.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(double[] sums, double scale, ReadOnlySpan<double> values, int first)
    {
        int i = Math.Max(Start, first), end = Math.Min(End, first + values.Length);
        for (; i <= end - Vector<double>.Count; i += Vector<double>.Count)
        {
            (new Vector<double>(sums, i) + (new Vector<double>(_weights, i) * new Vector<double>(values[(i - first)..]) * scale)).CopyTo(sums, i);
        }

        for (; i < end; i++)
        {
            sums[i] += scale * _weights[i] * values[i - first];
        }
    }

    /// <summary>Adds P(N = n)·(value + slope·(i − first)) to sums[i] from <paramref name="first"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddLineTo(double[] sums, double value, double slope, int first)
    {
        for (int i = Math.Max(Start, first); i < End; i++)
        {
            sums[i] += _weights[i] * (value + (slope * (i - first)));
        }
    }

    private static double[] Means(double rate, double offset, int length)
    {
        var means = new double[length];
        for (int i = 0; i < length; i++)
        {
            means[i] = rate * (offset + i);
        }

        return means;
    }
}
