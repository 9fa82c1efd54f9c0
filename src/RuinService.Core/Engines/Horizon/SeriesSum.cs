using System.Numerics;
using System.Runtime.InteropServices;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Horizon;

/// <summary>One value's series along a <see cref="BromwichLine"/>, and what its successive cuts say about the sum.</summary>
/// <param name="isSmooth">Whether the function has no kinks, whose slow convergence could pass for noise or hide behind a fast one.</param>
internal sealed class SeriesSum(bool isSmooth)
{
    // A smooth function has settled by this cut. Beyond it convergence may be slow and wavy, so more cuts must agree.
    private const int SmoothCuts = 7;

    private readonly List<Complex> _terms = new(32);
    private readonly List<double> _plain = [];
    private readonly List<double> _kinked = [];
    private readonly List<double> _spreads = [];
    private double _size;
    private double _slope;
    private bool _awaitsRipple;

    public double Value { get; private set; }

    /// <summary>The error from cutting the series off; infinite until there are cuts to compare.</summary>
    public double Truncation { get; private set; } = double.PositiveInfinity;

    public double Rounding => 4 * Scalars.Epsilon * _size;

    /// <summary>The root of the terms' squares: what unrelated errors in them add up to.</summary>
    public double Length => Anderson.Length(CollectionsMarshal.AsSpan(_terms));

    /// <summary>Whether the cuts differ only by what may be noise in the terms, and twice the terms have not helped.</summary>
    public bool HasStalled => !_awaitsRipple && _spreads.Count > 6 && _spreads[^1] < (isSmooth ? 1e-10 : 1e-11) * _size && _spreads[^1] > 0.7 * _spreads[^7];

    public void Add(Complex term)
    {
        _terms.Add(term);
        _size += term.Size();
    }

    public void Apply(Cut cut)
    {
        var terms = CollectionsMarshal.AsSpan(_terms);
        _plain.Add(Vectors.Dot(cut.Plain, terms).Real);
        _kinked.Add(Vectors.Dot(cut.Kinked, terms).Real);
        _slope = cut.Ripple > 0 ? Math.Max(_slope, Math.Abs(Vectors.Dot(cut.Slope, terms).Real)) : 0;
        double plain = cut.IsComplete ? 0 : Spread(_plain), kinked = _kinked.Count > SmoothCuts ? 4 * Spread(_kinked) : double.PositiveInfinity;
        Value = kinked < plain ? _kinked[^1] : _plain[^1];
        Truncation = Math.Min(plain, kinked) + (cut.Ripple * _slope);
        _awaitsRipple = cut.Ripple * _slope > Truncation / 2;
        _spreads.Add(Truncation);
    }

    // The factors cover an error that falls only as one over the number of terms.
    private double Spread(List<double> sums)
    {
        if (isSmooth && sums is [.., double third, double second, double last] && sums.Count <= SmoothCuts && 6 * Math.Abs(second - last) < Math.Abs(third - last))
        {
            return Math.Abs(third - last) / 2;
        }

        var (compared, factor) = sums.Count > SmoothCuts ? (4, 3) : (2, 5);
        double spread = sums.Count > compared ? 0 : double.PositiveInfinity;
        for (int back = 1; back <= compared && back < sums.Count; back++)
        {
            spread = Math.Max(spread, factor * Math.Abs(sums[^(back + 1)] - sums[^1]));
        }

        return spread;
    }
}
