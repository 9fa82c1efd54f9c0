using MathNet.Numerics;
using RuinService.Core.Distributions;
using RuinService.Numerics;
using Complex = System.Numerics.Complex;

namespace RuinService.Core.Engines.Phases.Sums;

/// <summary>What <see cref="SumFit"/> must know of a law of scale 1. Only the survival function and the mean have to be exact.</summary>
internal abstract class TailProfile
{
    public abstract double Mean { get; }

    /// <summary>About the standard deviation of ln X.</summary>
    public abstract double Spread { get; }

    /// <summary>The angle from the imaginary axis at which complex rates run out; null where real rates are enough.</summary>
    public abstract double? Opening { get; }

    /// <summary>The size from which the hazard rate falls; infinite for a light tail.</summary>
    public virtual double HazardPeak => double.PositiveInfinity;

    /// <summary>ln P(X &gt; x), also far beyond underflow.</summary>
    public abstract double LogSurvival(double x);

    /// <summary>About ln |E[e^(iωX)]|.</summary>
    public abstract double LogSpectrum(double frequency);

    /// <summary>The step in ln(rate) that gives an error of e^−digits at a real rate, which is the hazard rate at x.</summary>
    public virtual double LogStep(double rate, double x, double digits) => Step(digits, digits * rate * x);

    // Aliasing falls as e^(−π²/step) in the body of a law, and as that of a Gaussian far out, where each term is a narrow bump.
    protected static double Step(double body, double tail) => Math.PI / double.Hypot(body / Math.PI, Math.Sqrt(tail / 2));
}

internal sealed class LognormalProfile(double sdlog) : TailProfile
{
    /// <summary>From this sdlog on real rates are enough. Their weights grow as e^(π²/8σ²).</summary>
    public const double Wide = 0.5;

    private readonly LognormalLaw _law = new(0, sdlog);

    public override double Mean => _law.Mean;

    public override double Spread => sdlog;

    public override double? Opening => sdlog < Wide ? Math.Min(3 * sdlog, 0.9) : null;

    public override double HazardPeak => Math.Exp(1 - (2 * sdlog * sdlog));

    public override double LogSurvival(double x)
    {
        double z = Math.Log(x) / sdlog;
        if (z < 12)
        {
            return Math.Log(_law.Survival(x));
        }

        // Laplace's continued fraction for Mills' ratio.
        double fraction = z;
        for (int k = 16; k > 0; k--)
        {
            fraction = z + (k / fraction);
        }

        return (-z * z / 2) - Math.Log(fraction * Constants.Sqrt2Pi);
    }

    // The saddle point is Lambert's W at iωσ².
    public override double LogSpectrum(double frequency)
    {
        var argument = new Complex(0, frequency * sdlog * sdlog);
        Complex w = Complex.Log(1 + argument);
        for (int step = 0; step < 6; step++)
        {
            w *= (1 + Complex.Log(argument / w)) / (1 + w);
        }

        return Math.Min(0, -(w + (w * w / 2)).Real / (sdlog * sdlog));
    }

    public override double LogStep(double rate, double x, double digits)
    {
        double slope = Math.Max(0.3, 1 - (1 / Math.Max(Math.Log(x), sdlog)));
        return Step(digits + Math.Min(Math.PI * Math.PI / (sdlog * sdlog), 30), digits * rate * x / slope);
    }
}

internal sealed class WeibullProfile(double shape) : TailProfile
{
    public override double Mean => SpecialFunctions.Gamma(1 + (1 / shape));

    public override double Spread => 1.28 / shape;

    // The survival function decays only within π/(2·shape) of the real axis.
    public override double? Opening => shape > 1 ? Math.Min(Math.PI / (2 * shape), 1) : null;

    public override double HazardPeak => shape > 1 ? double.PositiveInfinity : 0;

    public override double LogSurvival(double x) => -Math.Min(Math.Pow(x, shape), 1e100);

    public override double LogSpectrum(double frequency) =>
        Math.Min(0, Math.Max(SpecialFunctions.GammaLn(1 + shape) - (shape * Math.Log(frequency)), shape > 1 ? 2 - (Math.PI * frequency / (2 * shape)) : -1e9));

    // The mixing law is stable. Near shape 1 it is a narrow peak, from which the steps widen towards the fast rates.
    public override double LogStep(double rate, double x, double digits)
    {
        double peak = shape * Math.Pow(1 - shape, (1 - shape) / shape);
        double width = Math.Max(1 - shape, 1.0 / 700) + Math.Max(0, Math.Log(rate / peak));
        return Step(digits / Math.Min(1, width / shape), digits * rate * x / Math.Min(1, width));
    }
}

/// <summary>A gamma law of mean 1 and a shape of at least 100.</summary>
internal sealed class GammaProfile(double shape) : TailProfile
{
    private readonly GammaLaw _law = new(shape, shape);

    public override double Mean => 1;

    public override double Spread => 1 / Math.Sqrt(shape);

    public override double? Opening => 3 * Spread;

    // Series on the density, which keeps more digits at a large shape than the incomplete gamma function of the library.
    public override double LogSurvival(double x)
    {
        double sum = 0;
        for (double term = 1, k = 1; term > Scalars.Epsilon * sum / 8; k++)
        {
            sum += term;
            term *= x < 1 ? shape * x / (shape + k) : (shape - k) / (shape * x);
        }

        double logTail = _law.LogDensity(x) + Math.Log(sum / shape);
        return x < 1 ? Scalars.LogOnePlus(-x * Math.Exp(logTail)) : logTail;
    }

    public override double LogSpectrum(double frequency) => -shape / 2 * Scalars.LogOnePlus(frequency * frequency / (shape * shape));
}
