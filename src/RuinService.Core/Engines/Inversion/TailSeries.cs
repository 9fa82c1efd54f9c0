using MathNet.Numerics;
using RuinService.Numerics;
using Complex = System.Numerics.Complex;

namespace RuinService.Core.Engines.Inversion;

/// <summary>P(sum of the jumps &gt; x) for x between an eighth and a quarter of the period, by the trapezoid rule on the inversion integral.</summary>
/// <remarks>
/// The line of integration passes near the saddle point for x = ¼, so a small probability keeps its digits. The series is cut
/// off smoothly, which makes it converge fast away from kinks however slowly its terms fall.
/// </remarks>
internal sealed class TailSeries
{
    /// <summary>The highest x, in periods.</summary>
    public const double Top = 0.25;

    // The next period is damped by e^−Separation, at the price of rounding errors e^(Separation·Top) times larger.
    private const double Separation = 31;

    // Shares of the terms to sum. The first gives the value, and the others its error.
    private static readonly double[] Cutoffs = [1, 0.7, 0.5, 0.35];

    private readonly Complex[][] _terms;
    private readonly double _damping;
    private readonly double _logScale;
    private readonly double _rounding;
    private readonly double _logAliasing;
    private readonly double _tilt;
    private readonly double _unresolved;

    public TailSeries(JumpMeasure jumps, CancellationToken cancellation)
    {
        double Excess(double tilt) => Math.Log(Math.Max(jumps.Cumulant(tilt, 1), 1e-300) / Top);
        double atZero = Excess(0), atSteepest = Excess(jumps.SteepestTilt);
        IsCoarse = atSteepest < 0;
        _tilt = atZero >= 0 ? 0 : IsCoarse ? jumps.SteepestTilt : Roots.Bracketed(Excess, 0, atZero, jumps.SteepestTilt, atSteepest, 1e-6);
        Lowest = Math.Max(Top / 2, _tilt == 0 ? 0 : Top - Math.Sqrt(6 * jumps.Cumulant(_tilt, 2)));
        _damping = Math.Abs(Separation - _tilt) < 1 ? Separation + 2 - _tilt : Separation - _tilt;

        var (exponent, size) = jumps.Exponent(_damping, cancellation);
        _logScale = Math.Max(0, -exponent[0].Real);

        // Chernoff's bound on the next period.
        _logAliasing = jumps.LogMgf(_tilt) - Separation;

        var terms = new Complex[exponent.Length];
        double noise = 0;
        for (int k = 0; k < terms.Length; k++)
        {
            Complex factor = (k == 0 ? 1 : 2) / new Complex(_damping, Math.Tau * k), transform = Complex.Exp(-exponent[k] - _logScale);
            terms[k] = factor * (_logScale < 1 ? -Scalars.ExpMinusOne(-exponent[k]) * Math.Exp(-_logScale) : Math.Exp(-_logScale) - transform);
            noise = double.Hypot(noise, (4 * terms[k].Size()) + (factor.Size() * transform.Size() * (size + (4 * exponent[k].Size()))));
        }

        _rounding = 4 * Scalars.Epsilon * noise;

        // A narrow peak near x would pass unseen if all cutoffs blurred it alike. It shows in the phase of the last terms.
        int middle = terms.Length / 2;
        _unresolved = (exponent[middle + 1] - exponent[middle]).Imaginary / Math.Tau > Top / 4 ? Math.Exp(-exponent[middle].Real - _logScale) : 0;
        _terms = Array.ConvertAll(Cutoffs, share => Tapered(terms, (int)(share * terms.Length)));
    }

    /// <summary>Whether the saddle point lies beyond what the cells resolve.</summary>
    public bool IsCoarse { get; }

    /// <summary>Below this x another saddle point would give more digits.</summary>
    public double Lowest { get; }

    /// <summary>The probability, the error that more terms would reduce, and the error that they would not.</summary>
    public (double Value, double Truncation, double Floor) At(double x)
    {
        Complex turn = Complex.FromPolarCoordinates(1, Math.Tau * x);
        double[] sums = Array.ConvertAll(_terms, terms => Horner(terms, turn));
        double exponent = _logScale + (_damping * x), scale = Math.Exp(exponent), value = scale * sums[0];
        return (
            value,
            scale * (_unresolved + (2 * sums.Max(sum => Math.Abs(sum - sums[0])))),
            (scale * _rounding) + Math.Exp(_logAliasing - (_tilt * x)) + (Scalars.Epsilon * Math.Abs(value) * (_logScale + Math.Abs(_damping))));
    }

    private static Complex[] Tapered(Complex[] terms, int count) =>
        [.. terms.Take(count).Select((term, k) => term * SpecialFunctions.Erfc(12 * (((double)k / count) - 0.5)) / 2)];

    private static double Horner(Complex[] terms, Complex turn)
    {
        Complex sum = 0;
        for (int k = terms.Length - 1; k >= 0; k--)
        {
            sum = (sum * turn) + terms[k];
        }

        return sum.Real;
    }
}
