using System.Numerics;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Horizon;

/// <summary>The trapezoid rule along Re s = abscissa/T, as a Fourier series that is cut off by a smooth filter.</summary>
/// <param name="clock">The time T and its lattice.</param>
/// <param name="abscissa">Re s·T.</param>
/// <param name="fineness">The series has the period 2·fineness·T.</param>
/// <param name="damping">Minus the logarithm of the filter's leakage.</param>
internal sealed class BromwichLine(RuinClock clock, double abscissa, int fineness, int damping)
{
    private const int FewestTerms = 20;
    private const int MostTerms = 900;
    private const int MostLatticeTerms = 2048;

    // The share of the terms that the filter leaves whole.
    private const double PassBand = 0.2;

    /// <summary>The terms after which the series of a lattice function is complete.</summary>
    private int Complete => clock.Steps > 0 ? (fineness * clock.Steps) + 1 : int.MaxValue;

    /// <summary>The point s of a term.</summary>
    public Complex Node(int term) => Scaled(term) / clock.Time;

    /// <summary>What turns Φ(s)/Φ(Re s) into a term of the series for f(T)/(e^(Re s·T)·Φ(Re s)).</summary>
    public Complex Kernel(int term)
    {
        double turn = (double)(term % (2 * fineness)) / fineness, weight = term == 0 || term == Complete - 1 ? 0.5 : 1;
        return new Complex(double.CosPi(turn), double.SinPi(turn)) * (weight / fineness) / Derivative(term);
    }

    /// <summary>Ever longer cuts of the series.</summary>
    public IEnumerable<Cut> Cuts()
    {
        int most = Complete <= MostLatticeTerms ? Complete : Math.Min(MostTerms * fineness, MostLatticeTerms);
        for (int length = FewestTerms * fineness; length <= most && 1.3 * length < Complete; length += length / 7)
        {
            yield return Filtered(length);
        }

        if (Complete <= most)
        {
            Complex[] ones = [.. Enumerable.Repeat(Complex.One, Complete)];
            yield return new Cut(ones, ones, ones, 0, true);
        }
    }

    private Complex Scaled(int term) => new(abscissa, Math.PI * term / fineness);

    // s·T, or on a lattice the backward difference that stands for it.
    private Complex Derivative(int term) => clock.Steps > 0 ? -clock.Steps * Scalars.ExpMinusOne(-Scaled(term) / clock.Steps) : Scaled(term);

    private Cut Filtered(int length)
    {
        int whole = (int)(PassBand * length);
        ReadOnlySpan<double> window = ChebyshevWindow.Of(length - whole, damping);
        Complex[] plain = new Complex[length], kinked = new Complex[length], slope = new Complex[length];
        double kept = 0;
        for (int k = length - 1; k >= 0; k--)
        {
            kept = k < whole ? 1 : kept + window[k - whole];
            (plain[k], slope[k]) = (kept, kept * Derivative(k));
        }

        var (constant, linear) = clock.Steps == 0 ? KinkTail(plain, window) : (0, 0);
        plain.CopyTo(kinked, 0);
        for (int k = whole; k < length; k++)
        {
            // A jump at T leaves terms like 1/s, which sum to only half of it. The window measures it.
            Complex halfJump = clock.HasJumps ? window[k - whole] * fineness / 2 * Scaled(k) : 0;
            plain[k] += halfJump;
            kinked[k] += halfJump + (window[k - whole] * SquaredNode(k) * (constant + (linear * SquaredNode(k))));
        }

        return new Cut(plain, kinked, slope, clock.RippleAbove(0.4 * length / fineness), false);
    }

    // A kink at T itself leaves terms like 1/|s|² and 1/|s|⁴. The window times this polynomial in |s|² puts back what the filter cuts off from both.
    private (double Constant, double Linear) KinkTail(Complex[] filter, ReadOnlySpan<double> window)
    {
        int whole = filter.Length - window.Length;
        double edge = Math.PI * (filter.Length - 0.5) / fineness, mean = 0, meanInverse = 0;
        double lostSquares = fineness / (2 * abscissa * Math.Tanh(fineness * abscissa)), lostFourths = fineness / (3 * Math.PI * edge * ((edge * edge) + (1.2 * abscissa * abscissa)));
        for (int k = 0; k < filter.Length; k++)
        {
            double square = SquaredNode(k), weight = k < whole ? 0 : window[k - whole];
            lostSquares -= (k == 0 ? 0.5 : 1) * filter[k].Real / square;
            lostFourths += (1 - filter[k].Real) / (square * square);
            (mean, meanInverse) = (mean + (weight * square), meanInverse + (weight / square));
        }

        double linear = (lostFourths - (lostSquares * meanInverse)) / (1 - (mean * meanInverse));
        return (lostSquares - (linear * mean), linear);
    }

    private double SquaredNode(int term) => (abscissa * abscissa) + Math.Pow(Math.PI * term / fineness, 2);
}

/// <summary>Weights for the first terms of a series.</summary>
/// <param name="Plain">Give f(T).</param>
/// <param name="Kinked">Give f(T) sooner where f has a kink at T.</param>
/// <param name="Slope">Give T·f′(T).</param>
/// <param name="Ripple">What terms still unseen may add, as a share of T·f′(T).</param>
/// <param name="IsComplete">Whether nothing is cut off.</param>
internal sealed record Cut(Complex[] Plain, Complex[] Kinked, Complex[] Slope, double Ripple, bool IsComplete);
